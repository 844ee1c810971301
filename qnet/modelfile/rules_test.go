package modelfile

import (
	"testing"

	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/random"
)

// urgent is a class whose customers all come from another.
const urgent = "[[class]]\nname = \"urgent\"\nservice = { desk = 1, back = 1 }\n"

func TestRulesOfAStation(t *testing.T) {
	for keys, want := range map[string]qnet.Station{
		`discipline = "LIFO"`:                             {Servers: 1, Discipline: qnet.LIFO},
		`discipline = "random"`:                           {Servers: 1, Discipline: qnet.RandomOrder},
		`discipline = "sharing"`:                          {Servers: 1, Discipline: qnet.ProcessorSharing},
		"by_class = true\nnumber_up_to = 9":               {Servers: 1, ByClass: true, NumberUpTo: 9},
		"servers = [0, \"inf\"]\nshift_end = \"restart\"": {Staffing: []int{0, qnet.Infinite}, ShiftEnd: qnet.Restart},
	} {
		want.Name = "desk"
		equal(t, networkOf(t, edited("# desk", keys, "# job", "[day]\nperiod = 5")).Stations[0], want)
	}
}

func TestRulesOfAClass(t *testing.T) {
	text := edited("# desk", "capacity = 9", "# job", `balk = { desk = 2, back = [0, 0.5] }
		patience.desk = 3
		initial.back = 4
		on_loss.desk = "back"
		on_balk.desk = { back = 0.25 }
		on_renege.desk = { to = "back", class = "urgent" }
		`+urgent)
	c := networkOf(t, text).Classes[0]
	equal(t, c.Baulk, map[string][]float64{"desk": {0, 0, 1}, "back": {0, 0.5}})
	equal(t, c.Initial, map[string]int{"back": 4})
	equal(t, c.OnLoss["desk"], qnet.To("back"))
	equal(t, c.OnBaulk["desk"], qnet.Route{{P: 0.25, To: []string{"back"}}})
	equal(t, c.OnRenege["desk"], qnet.Route{{P: 1, To: []string{"back"}, Class: "urgent"}})

	c = networkOf(t, text, "class.job.baulk.desk=0", "class.job.initial.back=1", "class.job.on_renege.desk.P=0.5").Classes[0]
	equal(t, c.Baulk["desk"], []float64{1})
	equal(t, c.Initial["back"], 1)
	equal(t, c.OnRenege["desk"][0].P, 0.5)
}

func TestBranches(t *testing.T) {
	both := []string{"desk", "back"}
	for text, want := range map[string]qnet.Route{
		`{ p = 0.5, to = "back" }`:                                   {{P: 0.5, To: both[1:]}},
		`[{ to = "back", class = "urgent" }]`:                        {{P: 1, To: both[1:], Class: "urgent"}},
		`{ Ties = "Random", shortest = ["desk", "back"], p = 0.25 }`: {{P: 0.25, To: both, RandomTies: true}},
	} {
		equal(t, networkOf(t, edited("{ back = 0.5 }", text)+urgent+"initial.desk = 1").Classes[0].Route["desk"], want)
	}
	for _, name := range branchKeys {
		equal(t, networkOf(t, edited("back", name)).Classes[0].Route["desk"], qnet.Route{{P: 0.5, To: []string{name}}})
	}
	study := mustParse(t, edited(`enter = "desk"`, `enter = { shortest = ["desk", "back"] }`), "class.job.enter.ties=first,RANDOM")
	equal(t, study.Scenarios[1].Name, "class.job.enter.ties=random")
	equal(t, study.Scenarios[1].Model.Classes[0].Enter[0].RandomTies, true)
}

func TestSequences(t *testing.T) {
	text := edited(`"exp", mean = 10`, `"sequence", samples = [0, 30, 10], repeat = true`, "desk = 1", `desk = { dist = "sequence", samples = [3, 1] }`,
		"# job", "batch = { dist = \"sequence\", samples = [2, 1] }\npatience.desk = { dist = \"sequence\", samples = [5] }")
	c := networkOf(t, text).Classes[0]
	equal(t, c.Sequences, qnet.Sequences{
		Arrivals: []float64{0, 30, 10}, RepeatArrivals: true, Batch: []float64{2, 1},
		Service: map[string][]float64{"desk": {3, 1}}, Patience: map[string][]float64{"desk": {5}},
	})
	equal(t, c.Service, map[string]random.Distribution{"back": random.Constant(2)})

	study := mustParse(t, text, "class.job.arrivals.dist=resample,sequence", "class.job.service.desk=2,{dist=sequence,samples=[4]}")
	first, last := study.Scenarios[0].Model.Classes[0], study.Scenarios[3].Model.Classes[0]
	equal(t, first.Arrivals, random.Resample([]float64{0, 30, 10}))
	equal(t, first.Sequences, qnet.Sequences{Batch: c.Sequences.Batch, Patience: c.Sequences.Patience})
	equal(t, last.Sequences.Arrivals, c.Sequences.Arrivals)
	equal(t, last.Sequences.Service["desk"], []float64{4})
}

func TestErrorsInRules(t *testing.T) {
	const route = "{ back = 0.5 }"
	for _, c := range [][3]string{
		{"# desk", `discipline = "shared"`, `7: station "desk": discipline is "shared"; use "fifo", "lifo", "random" or "sharing"`},
		{"# desk", `shift_end = "finsh"`, `7: station "desk": shift_end is "finsh"; did you mean "finish"?`},
		{"# desk", "number_up_to = 1001", `7: station "desk": number_up_to is 1001; use a whole number from 1 to 1000`},
		{"# desk", "balk = 3", `7: station "desk": unknown key "balk"; it belongs under a [[class]]`},
		{"# job", "baulk = 3", `17: class "job": baulk is 3; use a key for each station, as in baulk.desk`},
		{"# job", "baulk.desk = 0.5", `17: class "job": baulk.desk is 0.5; use a whole number from 0 to 10000, or a list`},
		{"# job", "baulk.desk = [0, 2]", `17: class "job": baulk.desk (item 2) is 2; use a probability`},
		{"# job", "baulk.desk = 1\nbalk.back = 1", `18: class "job": "baulk" and "balk" are two spellings`},
		{"# job", "initial.dsk = 1", `17: class "job": initial: there is no station "dsk"; did you mean "desk"?`},
		{"# job", "\non_loss.desk = { back = 0.6, desk = 0.6 }", `18: class "job": the probabilities of on_loss.desk sum to 1.2`},
		{"# job", `ties = "random"`, `17: class "job": unknown key "ties"; it belongs in a route`},
		{route, `{ to = "back", class = "jobs" }`, `16: class "job": route.desk.class: there is no class "jobs"; did you mean "job"?`},
		{route, `{ to = "back", klass = "job" }`, `16: class "job": route.desk: unknown key "klass"; did you mean "class"?`},
		{route, `{ back = 0.5, class = "job" }`, `16: class "job": route.desk: class has the station "back" beside it`},
		{route, `{ to = "back", ties = "random" }`, `16: class "job": route.desk: ties goes with shortest`},
		{"desk = 1", `desk = { dist = "sequence", samples = [1], repeat = false }`, `14: class "job": service.desk.repeat is false; use true`},
		{"desk = 1", `desk = { dist = "sequence", samples = [] }`, `14: class "job": service.desk.samples is []`},
	} {
		checkRejected(t, "m.toml:"+c[2], edited(c[0], c[1]))
	}
}

func TestRulesAndSequencesCountTowardsTheSize(t *testing.T) {
	plain := sizeOf(networkOf(t, base))
	n := networkOf(t, edited("# job", "baulk.desk = 99\ninitial.desk = 1\non_baulk.desk = \"back\""))
	n.Classes[0].Sequences.Arrivals = make([]float64, 5*valuesPerPart)
	equal(t, sizeOf(n), plain+100+1+1+5)
}
