"""The built-in modules, by the names that `use` knows."""

from lsp2py_runtime.stdlib.charsets import Charsets
from lsp2py_runtime.stdlib.csv_format import Csv
from lsp2py_runtime.stdlib.dates import Dates
from lsp2py_runtime.stdlib.json_format import Json
from lsp2py_runtime.stdlib.maths import Math
from lsp2py_runtime.stdlib.randomness import Randomness
from lsp2py_runtime.stdlib.roads import Geodata
from lsp2py_runtime.stdlib.solver import Solver
from lsp2py_runtime.stdlib.streams import Io
from lsp2py_runtime.stdlib.web import Http
from lsp2py_runtime.stdlib.xlsx_format import Xlsx

charset = Charsets()
csv = Csv()
datetime = Dates()
geodata = Geodata()
hexaly = localsolver = Solver()
http = Http()
io = Io()
json = Json()
math = Math()
random = Randomness()
xlsx = Xlsx()
