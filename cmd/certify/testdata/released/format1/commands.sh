# What the release of format 1, commit 8e2df8a, was given. ../record.sh reads this file.
goods='{"Ann": [55, 12, 15, 8, 5], "Bob": [40, 30, 10, 10, 3], "Cy": [50, 5, 20, 9, 9]}'
chores='{"costs": [[90, 40, 50, 60], [70, 60, 30, 80], [100, 30, 45, 40]]}'
mixed='[[10, 10, 10, -1], [1, -3, 2, 2]]'
odd='{"title": "A <title> & \u202e more", "source": "ours", "note": "two\nlines", "agents": ["Zoë", "A\n& \"B\""],
  "items": ["id", "entitlement", "é"], "valuations": [[0.1, "2/6", 1e30], [7, 0, "9007199254740993"]]}'
fractional='{"valuations": [[1, 3], [1, 2]], "fractional": [["1/2", "1/3"], ["1/2", "2/3"]]}'
two='{"Ann": [1, 2], "Bob": [1, 3]}'
hard='[[31, 41, 59, 26, 53, 58, 97, 93, 23, 84], [31, 41, 59, 26, 53, 58, 97, 93, 23, 85], [31, 41, 59, 26, 53, 58, 97, 94, 23, 84]]'

document bobw "$goods" allocate
document nash "$goods" allocate --rule nash
document chores "$chores" allocate
document mixed "$mixed" allocate
document odd-names "$odd" allocate --rule uniform
document faithful "$fractional" allocate --rule faithful
document no-items '[[], []]' allocate
document irrational '[[3, 1], [2, 1], [1, 1]]' allocate --rule nash-matching
document drawn "$(cat documents/bobw.json)" draw --seed 1 --json

for name in bobw nash chores mixed odd-names faithful no-items irrational drawn; do
  report "check-$name" '' check "documents/$name.json"
done
report check-all-goods '{"valuations": [[5, 6, 7], [7, 6, 5]], "allocation": [[2], [0, 1]]}' check - --all
report check-all-partial '{"valuations": [[5, 6, 7], [7, 6, 5]], "allocation": [[0], [2]]}' check - --all
report check-all-chores '{"costs": [[5, 6, 7], [1, 2, 4]], "allocation": [[0], [1, 2]]}' check - --all
report check-all-mixed "{\"valuations\": $mixed, \"allocation\": [[0], [1, 2, 3]]}" check - --all
report check-all-fractional "$fractional" check - --all
report check-spellings '' check documents/bobw.json --claim 'ex ante 0.5-ps' --claim 'ex-post n/(2n-1)-TPS' --claim 'efx+' \
  --claim 'support <= n*m' --claim '1/2-MMS' --claim '3-MMS' --claim '1/3-APS' --claim '3-APS' --claim '(1/e)-EF1'
report check-undecided "{\"valuations\": $hard, \"allocation\": [[0, 1, 6], [2, 3, 4, 5], [7, 8, 9]]}" \
  check - --claim MMS --claim APS --claim PO --time-limit 1ns

report exists-yes "$two" exists - --claim 'ex-ante PS' --claim EF1 --claim PO
report exists-weights "$two" exists - --claim 'ex-ante PS' --claim EF1 --claim fPO
report exists-no-allocation "$two" exists - --claim EF
report exists-envy "$two" exists - --claim 'ex-ante 2-EF'
report exists-no-support "$two" exists - --claim 'support <= 0'
report exists-support '[[1], [1], [1]]' exists - --claim 'ex-ante PS' --claim 'support <= 2'
report exists-trade '[[1, 5], [4, 5], [4, 2]]' exists - --claim 'ex-ante 6/5-EF' --claim 'ex-ante fPO'
report exists-irrational "$two" exists - --claim 'ex-ante e-PS'
report exists-mms "$goods" exists - --claim 'ex-ante PS' --maximize MMS
report exists-aps "$goods" exists - --maximize APS
report exists-chores "$chores" exists - --maximize TPS
report exists-negative '[[1, -3], [-3, 1]]' exists - --maximize PS
report exists-no-ratio "$two" exists - --claim EF --maximize TPS
report exists-undecided "$hard" exists - --maximize TPS --time-limit 1ns

report hunt-existence '' hunt --claim EFX --claim PO
report hunt-implication '' hunt --given EF1 --claim MMS
report hunt-rule '' hunt --rule bobw --claim EF1
report hunt-none '' hunt --claim EF1 --tries 20 --shard 1/2
report hunt-complete '' hunt --rule round-robin --kind chores --agents 2 --items 1..2 --values 0..1 --exhaustive
report hunt-crash '' hunt --rule-cmd 'echo oh >&2; exit 1' --claim EF1
report hunt-hang '' hunt --rule-cmd 'sleep 9' --claim EF1 --rule-timeout 50ms --agents 2 --items 1
report hunt-invalid '' hunt --rule-cmd 'echo rubbish' --claim EF1
