"""`python -m psnl.runs.warm` fills Numba's cache, so that the first job does not wait for it."""

from psnl.screening.fitting import warm_up

if __name__ == "__main__":
    warm_up()
