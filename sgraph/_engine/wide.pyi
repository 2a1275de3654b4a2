from .narrow import search as search
from .narrow import search_with_witness as search_with_witness
