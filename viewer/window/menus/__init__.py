"""Every command, with its keys: one file for each menu. Buttons elsewhere stand for these."""
