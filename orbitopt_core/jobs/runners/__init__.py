"""Where tasks run: in processes of this machine, or on Celery workers."""
