* How many tables and chairs should a workshop make in an average week?
NAME          WORKSHOP
OBJSENSE
    MAX
ROWS
 N  profit
 L  wood
 L  labour
COLUMNS
    tables    profit    70.1           wood      4
    tables    labour    2.5
    chairs    profit    50             wood      3
    chairs    labour    1.1
RHS
    week      wood      240            labour    100
BOUNDS
 UP most      chairs    70
ENDATA
