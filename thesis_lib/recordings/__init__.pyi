from .reading import read_recording as read_recording
from .sessions import read_session as read_session
