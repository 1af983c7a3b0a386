"""Fourpin's firmware. It imports nothing here, so that boot.py stays quick."""

VERSION = "0.1.0"
