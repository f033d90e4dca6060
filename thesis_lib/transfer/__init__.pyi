from .decoder import TransferDecoder as TransferDecoder
from .entry import transfer_method as transfer_method
from .recentring import MOTOR_ELECTRODES as MOTOR_ELECTRODES
from .recentring import mirror_name as mirror_name
