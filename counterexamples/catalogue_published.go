package counterexamples

import "slices"

// publishedEntries are the impossibilities of other authors that the paper
// cites. A source that starts with "After" gave the construction or the
// result, though perhaps not these very numbers.
func publishedEntries() []Entry {
	const feigeSapirTauber = `Feige, Sapir and Tauber, "A Tight Negative Example for MMS Fair Allocations"`
	twelveGoods := [][]int64{
		{1017003, 1024999, 1011999, 1000999, 1002000, 1022000, 1003000, 1028000, 1011000, 1000000, 1021000, 1023000},
		{1017003, 1024999, 1012000, 1001000, 1001999, 1022000, 1003000, 1028000, 1010999, 1000000, 1021000, 1023000},
		{1017003, 1025000, 1011999, 1001000, 1002000, 1022000, 1002999, 1028000, 1011000, 1000000, 1021000, 1022999},
	}
	// Scaled by 4, those goods have an MMS of 16,220,000. Three chores take all of it but 1.
	mixedManna := make([][]int64, len(twelveGoods))
	for i, row := range twelveGoods {
		for _, value := range row {
			mixedManna[i] = append(mixedManna[i], 4*value)
		}
		mixedManna[i] = slices.Concat(mixedManna[i], itemsWorth(3, -16219999))
	}
	return []Entry{{
		Name:      "no-mms-goods",
		Title:     "Nine goods have no allocation above 39/40 of MMS",
		Statement: "Every MMS is 40, and in every allocation someone gets at most 39.",
		Source:    feigeSapirTauber,
		Agents:    3, command: "exists - --maximize MMS", claims: []string{"MMS"},
		build: singleInstance([][]int64{
			{1, 16, 23, 26, 4, 10, 12, 19, 9},
			{1, 16, 22, 26, 4, 9, 13, 20, 9},
			{1, 15, 23, 25, 4, 10, 13, 20, 9},
		}),
	}, {
		Name:      "no-mms-chores",
		Title:     "Nine chores have no allocation below 44/43 of MMS",
		Statement: "Every MMS is -43, and in every allocation someone bears at least 44.",
		Source:    "After " + feigeSapirTauber,
		Agents:    3, command: "exists - --maximize MMS", claims: []string{"MMS"},
		build: singleInstance([][]int64{
			{-6, -15, -22, -26, -10, -7, -12, -19, -12},
			{-6, -15, -23, -26, -10, -8, -11, -18, -12},
			{-6, -16, -22, -27, -10, -7, -11, -18, -12},
		}),
	}, {
		Name:      "no-mms-twelve-goods",
		Title:     "Twelve goods miss MMS by one part in four million",
		Statement: "Every MMS is 4055000, and in every allocation someone gets at most 4054999.",
		Source:    `After Kurokawa, Procaccia and Wang, "Fair Enough: Guaranteeing Approximate Maximin Shares"`,
		Agents:    3, command: "exists - --maximize MMS", claims: []string{"MMS"},
		build: singleInstance(twelveGoods),
	}, {
		Name:      "no-mms-mixed",
		Title:     "Mixed manna can allow no positive fraction of MMS",
		Statement: "Every MMS is 1, and in every allocation someone gets at most 0.",
		Source:    `After Kulkarni, Mehta and Taki, "Approximating Maximin Shares with Mixed Manna"`,
		Agents:    3, command: "exists - --maximize MMS", claims: []string{"MMS"},
		build: singleInstance(mixedManna),
	}, {
		Name:  "ef1-fpo-conflict",
		Title: "No lottery is ex-ante PS, EF1 and fPO",
		Statement: "No lottery is ex-ante PS, EF1 and fPO, nor ex-ante PS and fPO with a positive fraction of MMS. " +
			"With PO in place of fPO, one exists.",
		Source: `After Freeman, Shah and Vaish, "Best of Both Worlds: Ex-Ante and Ex-Post Fairness in Resource Allocation"`,
		Agents: 2, command: "exists - --claim 'ex-ante PS' --claim EF1 --claim fPO", claims: []string{"ex-ante PS", "EF1", "fPO"},
		build: singleInstance([][]int64{{1, 2}, {1, 3}}),
	}, {
		Name:      "efx-po-conflict",
		Title:     "No allocation is EFX and PO",
		Statement: "No allocation is EFX and PO when goods worth 0 count. With EFX+, which skips them, one exists.",
		Source:    `After Plaut and Roughgarden, "Almost Envy-Freeness with General Valuations"`,
		Agents:    2, command: "exists - --claim EFX --claim PO", claims: []string{"EFX", "PO"},
		build: singleInstance([][]int64{{2, 1, 0}, {2, 0, 1}}),
	}}
}
