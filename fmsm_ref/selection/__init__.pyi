from .selecting import Group as Group
from .selecting import Selection as Selection
from .selecting import select as select
