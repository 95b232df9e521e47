"""Readers that behave as a CAD library does on a bad day."""

import os
import time


def crash(path):
    os.abort()


def hang(path):
    time.sleep(600)


def chatter(path):
    for stream in (1, 2):
        os.write(stream, b"Total number of loaded entities 5.\n")
    return os.getpid()
