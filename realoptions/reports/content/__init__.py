"""What the page and the workbook show."""
