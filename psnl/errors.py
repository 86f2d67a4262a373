"""The one error type that users see, and the signal that ends a job early."""


class PsnlError(Exception):
    """A fault that the user can mend. Its message is one line: the cause, then the fix."""


class PsnlWarning(UserWarning):
    """Something that the user should know, though the call gave a result."""


class Stopped(Exception):
    """Raised inside a job, at a safe point, after the user has asked it to stop."""
