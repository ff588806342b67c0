"""Reports: `content` gathers what they say, and `formats` writes it as a page or a workbook."""
