"""SQL expressions over whole columns, and the rules made of them."""
