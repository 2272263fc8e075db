"""Finding the options that a message advises, and that its command does not have."""

import re

import click

from reconbench.cli import main, options_of

FLAG = re.compile(r"(?<![\w'-])--[a-z][a-z-]+")
OTHER_COMMAND = re.compile(r"`reconbench ([^`]*)`")


def command_of(words):
    command = main
    for word in words:
        if isinstance(command, click.Group):
            command = command.get_command(None, word) or command
    return command


def unknown_options(message, words):
    """`words` are those of the command that gave the message. It may quote other commands."""
    calls = [(quoted, quoted.split()) for quoted in OTHER_COMMAND.findall(message)]
    calls.append((OTHER_COMMAND.sub("", message), words))
    return [
        flag
        for text, call in calls
        for flag in FLAG.findall(text)
        if flag not in options_of(command_of(call))
    ]
