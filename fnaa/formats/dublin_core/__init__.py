"""Dublin Core: simple on the way out, and in its usual layouts on the way in."""

from fnaa.formats.dublin_core.writing import OAI_NAMESPACE as OAI_NAMESPACE
from fnaa.formats.dublin_core.writing import SRU_NAMESPACE as SRU_NAMESPACE
from fnaa.formats.dublin_core.writing import write as write
