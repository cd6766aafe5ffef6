"""Writing outputs so that nothing of the user's is lost, and recognising inputs again."""

from runcut.io.atomic import write_text
from runcut.io.folder import OutputFolder
from runcut.io.hashes import fingerprint, fingerprint_files, further_files, is_solution

__all__ = ["OutputFolder", "fingerprint", "fingerprint_files", "further_files", "is_solution", "write_text"]
