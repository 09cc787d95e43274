\ How many tables and chairs should a workshop make in an average week?
Maximize
 profit: 70.1 tables + 50 chairs
Subject To
 wood:   4 tables + 3 chairs <= 240
 labour: 2.5 tables + 1.1 chairs <= 100
Bounds
 chairs <= 70
End
