"""A question in, rows out: names, filters, rates and evidence."""
