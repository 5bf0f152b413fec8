"""`mounting`, `compensate` and `drivetrain`."""

from pathlib import Path

from bevelsim.analysis.case import DEFAULT_MODEL, checked_case, checked_model, checked_working_torque
from bevelsim.analysis.design import prepare
from bevelsim.errors import BevelsimError, InputError
from bevelsim.files.fields import LengthArgument
from bevelsim.files.reading import PathName, read_table, read_text
from bevelsim.files.writing import protect_inputs, write_text
from bevelsim.gearbox.mounting_checks import check_mounting
from bevelsim.gearbox.result import Drivetrain, MountingCheck
from bevelsim.gearset.inches import small_lengths_in_inches
from bevelsim.gearset.storage import GearSetSource, load, to_toml
from bevelsim.shimming.result import Compensation


def mounting(
    gears: GearSetSource,
    torque: float,
    speed: float | None = None,
    drive: str = "concave",
    E: LengthArgument = 0,
    P: LengthArgument = 0,
    G: LengthArgument = 0,
    alpha: float = 0,
    model: str = DEFAULT_MODEL,
) -> MountingCheck:
    """The deflection of the set's [mounting], and the checks of its shafts, bearings and connections.

    The speed is the pinion's, in rpm; its default is `speed_rpm` of [rating]. The rest is as for `analyze`.
    """
    case = checked_case(checked_working_torque(torque), drive, (E, P, G, alpha), model=model, speed=speed)
    design = prepare(load(gears))
    result = check_mounting(design, case)
    result.warnings[:0] = small_lengths_in_inches(design.gears, {"E": E, "P": P, "G": G})
    return result


def compensate(
    gears: GearSetSource,
    torque: float,
    drive: str = "concave",
    output: PathName | None = None,
    model: str = DEFAULT_MODEL,
) -> Compensation:
    """The no-load pattern to cut, or else the shims, that centre the pattern at a working torque in N·m.

    With `output`, the gear set is written with that pattern in its [contact] table.
    """
    from bevelsim.shimming.compensation import compensation

    case = checked_case(checked_working_torque(torque), drive, model=model)
    protect_inputs(output, gears)
    result = compensation(prepare(load(gears)), case)
    if output is not None:
        if result._gears is None:
            raise InputError(f"{output} was not written. {result._refusal}")
        write_text(output, to_toml(result._gears))
    return result


def drivetrain(file: PathName, model: str = DEFAULT_MODEL) -> Drivetrain:
    """Check every part of the reducer that a drivetrain file describes, in both directions of rotation.

    `model` is the load model of its bevel stages, as for `analyze`.
    """
    from bevelsim.gearbox.model import FORMAT, TrainFile
    from bevelsim.gearbox.run import check_train

    model = checked_model(model)
    table = read_table(TrainFile, read_text(file), str(file), FORMAT)
    try:
        return check_train(table, Path(file), model)
    except BevelsimError as error:
        raise type(error)(f"{file}: {error}") from None
