"""Which analyses the inputs allow, and the page that shows them."""
