"""The errors that users see. Each message gives the value, the rule and the way out."""


class OneQueryError(Exception):
    """The job ran and gave no answer. The command line exits with 1."""

    exit_status = 1


class InputError(OneQueryError, ValueError):
    """The input is bad, or past a stated limit. The command line exits with 2."""

    exit_status = 2
