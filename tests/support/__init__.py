"""Shops and checks that several tests share."""
