from .file_names import list_recordings as list_recordings
from .reading import read_recording as read_recording
from .sessions import read_session as read_session
from .user_trials import read_trials as read_trials
