"""Every command with its keys, in one table. Buttons elsewhere stand for its entries."""
