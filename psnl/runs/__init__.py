"""Run folders, the pipeline that fills them, and the jobs that run it."""
