"""Cures that the other layers give as commands and options, put as the window's controls."""

# In order, as a later phrase may be part of an earlier one.
PHRASES = {
    "[windows] ground, --from-h or --to-h": "the ground window, or press Automatic",
    "Change or remove [windows] grout": "Change the grout window, or press Automatic",
    "Change --from-h or --to-h": "Change the ground window, or press Automatic",
    "Widen it with --from-h or --to-h": "Widen it",
    "from_h (--from-h) less than to_h (--to-h)": "from_h less than to_h",
    "with --from-h 0": "by starting the ground window at the first reading",
    "--method auto": 'the method "All methods, best first"',
    "--method fd": 'the method "Finite differences"',
    "Leave some out with --leave-out": "Untick some in the list of sensors",
    "`trtlab doctor --checks` tells": "In a terminal, `trtlab doctor --checks` tells",
    "give the new one with --rig": 'press "Resume with another rig file"',
    "Add --resume to go on with it, or choose another name for --out": (
        "Open it and press Resume, or choose another name"
    ),
    "Give --out": "Give the run",
    "that `trtlab calibrate` wrote for --out": "that a calibration wrote (.toml)",
    "Check it with trtlab calibrate --verify": (
        'Calibrate again on the Laboratory page, with "Show the drift" ticked'
    ),
    "Run trtlab calibrate, and give its file as calibration in the rig file": (
        'Calibrate on the Laboratory page, and give the rig that file as "Calibration file"'
    ),
    "`trtlab init --kind lab` writes an example": "the Laboratory page has a form for each",
    "'trtlab doctor' lists the ports": "the Connection step lists the ports",
    "trtlab doctor lists them": "the Connection step lists them",
    "See `trtlab status`, or `trtlab stop`": "Open it to watch or stop it",
    "See `trtlab status`": "See the Live page",
    "Use `trtlab stop` first": 'Press "Stop run" first',
    "Give a file that `trtlab run` wrote": "Open it on the Start page",
}


def for_window(message: str) -> str:
    for command, control in PHRASES.items():
        message = message.replace(command, control)
    return message
