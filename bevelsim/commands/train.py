"""`drivetrain`."""

from pathlib import Path
from typing import TYPE_CHECKING

from bevelsim.errors import BevelsimError
from bevelsim.files.reading import PathName, read_table, read_text

if TYPE_CHECKING:
    from bevelsim.train.result import Drivetrain


def drivetrain(file: PathName) -> "Drivetrain":
    """Check every part of the reducer that a drivetrain file describes, in both directions of rotation."""
    from bevelsim.train.model import FORMAT, TrainFile
    from bevelsim.train.run import check_train

    table = read_table(TrainFile, read_text(file), str(file), FORMAT)
    try:
        return check_train(table, Path(file))
    except BevelsimError as error:
        raise type(error)(f"{file}: {error}") from None
