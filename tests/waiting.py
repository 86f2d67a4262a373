import time


def until(condition, seconds=180):
    """Wait for a condition, and give its value. The limit only ends a test that hangs."""
    end = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < end, "the condition never came true"
        time.sleep(0.02)
    return value
