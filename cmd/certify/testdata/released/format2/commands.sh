# What the release of format 2, commit 0256caf, was given. ../record.sh reads this file.
values='[[55, 12, 15, 8, 5], [40, 30, 10, 10, 3], [50, 5, 20, 9, 9]]'
costs='[[90, 40, 50, 60], [70, 60, 30, 80], [100, 30, 45, 40]]'
goods="{\"valuations\": $values}"
chores="{\"costs\": $costs}"
weighted="{\"valuations\": $values, \"entitlements\": [3, 2, \"1/2\"]}"
seats='"valuations": [[40, 30, 20, 10], [50, 10, 35, 5], [45, 5, 20, 30]], "agent_capacities": 2, "item_capacities": [2, 2, 1, 1], "agent_conflicts": [[], [3], []]'
clashes='"valuations": [[5, 4, 3, 1], [6, 2, 4, 2]], "item_capacities": [1, 2, 1, 1], "item_conflicts": [[1], [0], [3], [2]]'
duties="\"costs\": $costs, \"agent_capacities\": 2, \"item_minimums\": 1"
two='{"Ann": [1, 2], "Bob": [1, 3]}'
long='[[31, 41, 59, 26, 53, 58, 97, 93, 23, 84, 62, 64], [33, 83, 27, 95, 28, 84, 19, 71, 69, 39, 93, 75], [10, 58, 20, 97, 49, 44, 59, 23, 78, 16, 40, 62]]'
same='[[31, 41, 59, 26, 53, 58, 97, 93, 23, 84], [31, 41, 59, 26, 53, 58, 97, 93, 23, 85], [31, 41, 59, 26, 53, 58, 97, 94, 23, 84]]'

document weighted "$weighted" allocate
document weighted-nash "$weighted" allocate --rule nash
document best "$goods" allocate --rule best
document max-nash "$goods" allocate --rule max-nash
document seats "{$seats}" allocate
document seats-leximin "{$seats}" allocate --rule leximin
document seats-chance "{$seats}" allocate --max-chance 3/4
document clashes "{$clashes}" allocate
document duties "{$duties}" allocate
document decomposed '[["1/2", "1/3", "1/6"], ["1/2", "1/6", "1/3"], [0, "1/2", "1/2"]]' decompose
document drawn "$(cat documents/seats-chance.json)" draw --seed 1 --json
"$certify" exists - --claim 'ex-ante PS' --claim Prop1 -o documents/found.json <<<"$weighted" >/dev/null
draws found
"$certify" prove --claim 'ex-ante PS' --maximize TPS --agents 2 --items 3 -o documents/reached.json >/dev/null
draws reached

for file in documents/*.json; do
  report "check-$(basename "$file" .json)" '' check "$file"
done
report check-all-goods "{\"valuations\": $values, \"allocation\": [[0], [1, 3], [2, 4]]}" check - --all
report check-all-unfair "{\"valuations\": $values, \"allocation\": [[1], [0, 2, 3], [4]]}" check - --all
report check-all-chores "{\"costs\": $costs, \"allocation\": [[1], [0, 2], [3]]}" check - --all
report check-all-mixed '{"valuations": [[10, 10, 10, -1], [1, -3, 2, 2]], "allocation": [[0], [1, 2, 3]]}' check - --all
report check-all-weighted '' check documents/weighted.json --all
report check-all-weighted-chores "{\"costs\": $costs, \"entitlements\": [1, 2, 1], \"allocation\": [[1], [0, 2], [3]]}" check - --all
report check-all-seats '' check documents/seats-leximin.json --all
report check-all-seats-unfair "{$seats, \"allocation\": [[2, 3], [1], [1]]}" check - --all
report check-all-clashes '' check documents/clashes.json --all
report check-all-clashes-unfair "{$clashes, \"allocation\": [[3], [1]]}" check - --all
report check-all-duties '' check documents/duties.json --all
report check-infeasible "{$clashes, \"allocation\": [[0, 1], [2]]}" check -
report check-over-capacity "{$seats, \"allocation\": [[0, 1, 2], [0], [3]]}" check -
report check-parameters '' check documents/best.json --claim 1-out-of-4-MMS --claim 'EF(1/2,1/2)' --claim 'chance <= 1/2' --claim WEF1 --claim 'ex-ante SD-EF'
report check-long "{\"valuations\": $long, \"allocation\": [[2, 6, 7, 9], [1, 5, 10, 11], [0, 3, 4, 8]]}" check - --claim PO --claim MMS --claim APS --claim GMMS --claim MXS --claim EEFX
report check-pareto-tree '{"valuations": [[8, 5, 1, 7], [9, 2, 3, 5]], "agent_capacities": 3, "allocation": [[0, 3], [1, 2]]}' check - --claim PO
report check-welfare-tree '{"valuations": [[9, 9, 4, 7], [1, 8, 6, 9]], "item_conflicts": [[1, 2], [0, 2], [0, 1], []], "allocation": [[0], [1, 3]]}' check - --claim fPO
report check-proof-file '{"valuations": [[8, 5, 1, 7], [9, 2, 3, 5]], "agent_capacities": 3, "allocation": [[0, 3], [1, 2]]}' check - --claim PO --proof reports/check.proof

report exists-weighted "$weighted" exists - --claim 'ex-ante PS' --claim 1/2-TPS --claim EF1
report exists-weighted-ratio "$weighted" exists - --claim 'ex-ante PS' --maximize MMS
report exists-seats "{$seats}" exists - --claim 'ex-ante EF' --claim EF1
report exists-seats-no "{$seats}" exists - --claim 'ex-ante 3/2-EF'
report exists-seats-ratio "{$seats}" exists - --maximize MMS
report exists-clashes "{$clashes}" exists - --claim 2-EF
report exists-short-of-agents "$goods" exists - --agent-capacity 1 --item-minimum 1 --claim EF1
report exists-short-of-items "$goods" exists - --agent-minimum 2 --claim EF1
report exists-chance "$two" exists - --claim 'chance <= 1/2' --claim EQ1 --claim PO --claim EFX
report exists-dominated '{"valuations": [[9, 8, 3], [9, 6, 4], [7, 2, 5]], "agent_capacities": 1}' exists - --claim 'ex-ante 11/10-EF' --claim 'ex-ante fPO'
report exists-excluded '{"valuations": [[2, 1, 0], [2, 0, 1]], "agent_capacities": 2}' exists - --claim EFX --claim PO
report exists-stated "$two" exists - --claim 'ex-ante SD-EF' --claim 'ex-ante fPO'
report exists-least-share "$goods" exists - --maximize MXS
report exists-out-of "$goods" exists - --claim 4-1-out-of-4-MMS
report exists-efx-ratio "$goods" exists - --maximize EFX
report exists-pairwise-ratio "$chores" exists - --maximize PMMS
report exists-groups-ratio "$goods" exists - --maximize GAPS
report exists-epistemic "$goods" exists - --claim EEF
report exists-tree "$same" exists - --claim EQ
report exists-tree-efficient "$long" exists - --claim EQ --claim PO
report exists-proof-file "$long" exists - --claim EQ --claim PO --proof reports/exists.proof

report hunt-weighted '' hunt --claim 'ex-ante PS' --claim 1/2-TPS --entitlements unequal
report hunt-entitlements '' hunt --given EF1 --claim Prop1 --entitlements 3,1,1
report hunt-class '' hunt --claim EQ --class identical --item-types 2
report hunt-record '' hunt --claim 'ex-ante PS' --maximize TPS --agents 2 --items 1..3 --values 0..3 --exhaustive
report hunt-shard '' hunt --claim EQ1 --claim PO --shard 2/2

report prove-envy '' prove --claim EFX --agents 2..3 --items 1..4
report prove-lottery '' prove --claim 'ex-ante PS' --claim 'n/(2n-1)-TPS' --agents 3 --items 4
report prove-chores '' prove --claim MMS --kind chores --agents 3 --items 4
report prove-mixed '' prove --claim EF1 --kind mixed --agents 2 --items 3
report prove-ties '' prove --claim EF1 --claim PO --agents 2 --items 3
report prove-weighted '' prove --claim EF1 --entitlements 2,1,1 --items 4
report prove-implication '' prove --given EFX --claim Prop1 --agents 3 --items 4
report prove-weighted-implication '' prove --given EF --claim PS --entitlements 2,2,1 --items 3
report prove-ordered '' prove --given EFX --claim 1/2-MMS --class ordered --class positive --agents 2 --items 4
report prove-binary '' prove --claim EFX+ --claim PO --class binary --agents 2 --items 3
report prove-bivalued '' prove --claim EQX --class bivalued --agents 2 --items 3
report prove-identical '' prove --claim EFX --class identical --agents 3 --items 4
report prove-types '' prove --claim EFX --agent-types 2 --item-types 2 --agents 3 --items 4
report prove-refuted '' prove --claim EFX --claim PO --agents 2 --items 1..4
report prove-refuted-implication '' prove --given EF1 --claim MMS --agents 2 --items 4
report prove-ratio '' prove --claim 'ex-ante PS' --maximize TPS --agents 2 --items 3
report prove-ratio-chores '' prove --maximize PS --kind chores --agents 2 --items 2
report prove-ratio-implication '' prove --given EF1 --maximize MMS --agents 2 --items 4
report prove-no-best-ratio '' prove --maximize MMS --agents 2 --items 1
report prove-undecided '' prove --claim EFX --agents 3 --items 8 --time-limit 1ns
report prove-proof-file '' prove --claim MMS --agents 3 --items 4..5 --proof reports/prove.proof
for part in 1 2 3; do
  report "prove-shard-$part" '' prove --claim EFX --agents 3 --items 5 --shard $part/3 --proof reports/shard-$part.proof
done
status reports/prove-shard-{1,2,3}.json
status reports/prove-shard-{1,3}.json
