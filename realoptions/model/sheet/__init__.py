"""The inputs sheet: a model's parameters in a CSV file or a workbook, one to a row."""
