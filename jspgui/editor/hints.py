"""What each sheet is for, in a line or two."""

HINTS = {
    "Operations": "One row for each step of a job. Type in the last row, or paste from Excel. "
    "Rows with the same job and step are alternatives. With no machine, it is outside work. "
    "Send ahead (10 pieces, or 25%) lets the next step begin early, and a Split of 2 runs the lot "
    "on two machines.",
    "Jobs": "A job with no operations of its own takes its product's routing. A due date with no "
    "time is the end of that day.",
    "Routings": "The steps of each product. A step takes its Setup time, and then its Time per "
    "piece for each piece of the order. Send ahead (10 pieces, or 25%) lets the next step begin "
    "early, and a Split of 2 runs the lot on two machines.",
    "Machines": "A step that names a work centre may use any of its machines. A Count of 3 is "
    "three like machines, and unlimited is an outside firm. With no calendar, it never stops. "
    "Its steps take its Operator and Attended, unless they name their own. At an Efficiency of "
    "80%, a step of 4 h takes 5 h. With a Load capacity, it takes steps of one family together.",
    "Operators": "A step's Operator is a person here, or a skill that several have. With no "
    "calendar, a person is there whenever the machine works. Absences go under Downtime. "
    "A step's Crew of 2 needs two people, and 0.5 lets one tend two machines. A + B needs both.",
    "Tools": "A step holds one copy of its Tool from start to end. "
    "With Jig + Clamp, it holds both.",
    "Links": "After starts once Before has ended, plus the Wait. Name steps to link other ones "
    "than the last and the first.",
    "Setups": "The changeover between two families. With no machine, it holds for all.",
    "Shifts": "For example: Days, Mon-Fri, 6:00, 14:00. A shift may cross midnight. "
    "Working hours, in the toolbar, does this for you.",
    "Downtime": "Of a machine, a person or a tool. With no name it is a holiday, and with no To a "
    "whole day. Work pauses, and resumes afterwards.",
    "Overtime": "Hours beyond the shifts, on a date. With no machine, the whole shop works them.",
    "Plan": "With a start and a unit (s, min, h or d), times show as dates. Variation is how far "
    "real times stray: at 20%, a step of 5 h mostly takes 4 to 6 h. With Hand over, the next "
    "shift goes on with a step whose person has gone home.",
}
