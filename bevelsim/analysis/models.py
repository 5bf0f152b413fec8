"""The choice between the two contact models."""

from bevelsim.analysis.case import Case
from bevelsim.analysis.design import Design
from bevelsim.contact.transmission import Transmission, transmit


def is_elastic(case: Case) -> bool:
    """At no load nothing bends, and the models are the same."""
    return case.model == "elastic" and case.torque > 0


def run_model(design: Design, case: Case, steps: int) -> Transmission:
    flanks = design.teeth.pairs[case.drive]
    if not is_elastic(case):
        return transmit(flanks, case.errors, case.torque, steps)
    from bevelsim.elastic.pressure import transmit_elastically

    return transmit_elastically(design.teeth, flanks, case.errors, case.torque, steps)
