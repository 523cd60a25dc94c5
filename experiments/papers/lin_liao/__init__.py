"""Lin and Liao (2003): a label sticker plant."""
