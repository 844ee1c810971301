package suite

import (
	"slices"
	"testing"

	"github.com/lockstep/lockstep/sim"
)

// These are the names of the scenarios' twins in testdata.
var (
	controlNames = []string{
		clocks: "clocks", familyTree: "family_tree", pointerArguments: "pointer_arguments",
		joinOne: "join_one", joinAllOf: "join_all_of", joinAnyOf: "join_any_of", joinsWithin: "joins_within",
		interruptedJoin: "interrupted_join", resumedSleep: "resumed_sleep", severalInterrupts: "several_interrupts",
		sharedDeadline: "shared_deadline", deferredCalls: "deferred_calls", fireAll: "fire_all", fireOne: "fire_one",
		conditions: "conditions", failedConditions: "failed_conditions",
	}
	sharingNames = []string{
		oneServer: "one_server", threeServers: "three_servers", reneging: "reneging", interruptedInLine: "interrupted_in_line",
		severalUnits: "several_units", priorityLine: "priority_line", preemptiveResume: "preemptive_resume",
		choiceOfVictim: "choice_of_victim", shifts: "shifts", twoResources: "two_resources",
		emptyTank: "empty_tank", fullTank: "full_tank", failedTankWaits: "failed_tank_waits",
		boundedStore: "bounded_store", failedStoreWaits: "failed_store_waits", rankedStore: "ranked_store",
		oneProcessor: "one_processor", twoProcessors: "two_processors", abandonedJobs: "abandoned_jobs",
	}
)

// withPreemption names the scenarios whose logs differ in one order: SimPy runs a victim before
// the process that has preempted it. TestOrdersThatDifferFromSimPy pins that.
var withPreemption = []string{sharingNames[preemptiveResume], sharingNames[choiceOfVictim]}

func TestControlScenarios(t *testing.T) {
	checkScenarios(t, controlNames, func(i int) control { return control{scenario: controlScenario(i)} })
}

func TestSharingScenarios(t *testing.T) {
	checkScenarios(t, sharingNames, func(i int) sharing { return sharing{scenario: sharingScenario(i)} })
}

// checkScenarios fails unless each scenario writes the same log on every path, and in SimPy.
func checkScenarios[M any, P sim.Model[M]](t *testing.T, names []string, model func(i int) M) {
	var scenarios []sim.Scenario[M]
	for i, name := range names {
		scenarios = append(scenarios, sim.Scenario[M]{Name: name, Model: model(i)})
	}
	ours := logsOf[M, P](t, scenarios)
	t.Run("SimPy", func(t *testing.T) {
		for i, want := range logsInSimPy(t, names) {
			got := ours[i]
			if slices.Contains(withPreemption, names[i]) {
				got, want = got.byActor(), want.byActor()
			}
			if len(want) == 0 || got.String() != want.String() {
				t.Errorf("%s:\n ours: %v\nSimPy: %v", names[i], got, want)
			}
		}
	})
}
