"""The functions behind the commands. ``popaudit`` itself exports them."""
