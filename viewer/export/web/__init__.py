"""A deck as one web page that needs nothing but a browser."""
