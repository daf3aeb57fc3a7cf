"""How the verifier refuses a proof."""


class Fault(Exception):
    """Why a proof proves nothing."""


def require(condition: bool, fault: str) -> None:
    """Refuse the proof, with the message `fault`, unless the condition holds."""
    if not condition:
        raise Fault(fault)
