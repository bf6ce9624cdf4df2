"""A few processes for heavy work, which would otherwise hold up every user of the server.

`multiprocessing` is not used, because its workers import `__main__` again, which under Streamlit
is a page, and because its pools can neither report progress nor stop a task that has begun.
"""

from anomaly_lab.compute.workers.pool import UnsendableError, run_in_worker

__all__ = ["UnsendableError", "run_in_worker"]
