"""Plants and schedules as CSV files and Excel workbooks. Both are lists of sheets here."""
