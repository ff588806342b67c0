"""The browser app: a server on this machine, and a page that asks it to value models.

The page holds the model's text and sends it with each question, so the server keeps no state but files.
"""
