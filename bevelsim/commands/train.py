"""`drivetrain`."""

from pathlib import Path
from typing import TYPE_CHECKING

from bevelsim.analysis.case import DEFAULT_MODEL, checked_model
from bevelsim.errors import BevelsimError
from bevelsim.files.reading import PathName, read_table, read_text

if TYPE_CHECKING:
    from bevelsim.train.result import Drivetrain


def drivetrain(file: PathName, model: str = DEFAULT_MODEL) -> "Drivetrain":
    """Check every part of the reducer that a drivetrain file describes, in both directions of rotation.

    `model` is the load model of its bevel stages, as for `analyze`.
    """
    from bevelsim.train.model import FORMAT, TrainFile
    from bevelsim.train.run import check_train

    model = checked_model(model)
    table = read_table(TrainFile, read_text(file), str(file), FORMAT)
    try:
        return check_train(table, Path(file), model)
    except BevelsimError as error:
        raise type(error)(f"{file}: {error}") from None
