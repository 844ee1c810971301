package suite

import (
	"strings"
	"testing"

	"github.com/lockstep/lockstep/sim"
)

// In a case's environment, a name without an underscore stands for SLURM_ARRAY_TASK_name.
func TestParseShard(t *testing.T) {
	for _, c := range []struct{ text, environment, want, wantErr string }{
		{"0/1", "", "0/1", ""},
		{"010/12", "ID=3", "10/12", ""},
		{"4/4", "", "", "use 0/4 to 3/4"},
		{"0/0", "", "", "use I/N"},
		{"-1/4", "", "", "use I/N"},
		{"2", "", "", "use I/N"},
		{"", "", "", "use I/N"},
		{"1/99999999999", "", "", "use I/N"},
		{"auto/0", "JOB_COMPLETION_INDEX=0", "", "use I/N"},
		{"auto", "", "", "neither SLURM_ARRAY_TASK_ID nor JOB_COMPLETION_INDEX"},
		{"auto", "ID=1 MIN=1 MAX=4 STEP=1 COUNT=4", "0/4", ""},
		{"AUTO", "ID=7 MIN=3 MAX=9 STEP=2 COUNT=4", "2/4", ""},
		{"auto", "ID=9 MIN=3 MAX=10 STEP=2 COUNT=4", "3/4", ""},
		{"auto", "ID=9 MIN=3 MAX=9 COUNT=4", "3/4", ""},
		{"auto", "ID=5 MIN=5 MAX=5 STEP=1 COUNT=1", "0/1", ""},
		{"auto/4", "ID=3 MIN=3 MAX=9 STEP=2 COUNT=4 JOB_COMPLETION_INDEX=2", "0/4", ""},
		{"auto/8", "ID=3 MIN=3 MAX=3 STEP=1 COUNT=1", "3/8", ""},
		{"auto/8", "ID=5 MIN=1 MAX=5 STEP=1 COUNT=3", "5/8", ""},
		{"auto/5", "ID=3 MIN=3 MAX=9 STEP=2 COUNT=4", "", "task 9 is not among 0 to 4; submit the whole array again, or give this task's shard as I/5"},
		{"auto/3", "ID=1 MIN=0 MAX=3 STEP=1 COUNT=4", "", "has 4 tasks; use auto/4, or submit 3 tasks"},
		{"auto", "ID=1 MIN=1 MAX=5 STEP=1 COUNT=3", "", "irregular: this is task 1 of 3 from 1 to 5"},
		{"auto", "ID=4 MIN=3 MAX=9 STEP=2 COUNT=4", "", "is irregular"},
		{"auto", "ID=3", "", `SLURM_ARRAY_TASK_MIN is ""`},
		{"auto/8", "JOB_COMPLETION_INDEX=7 LOCKSTEP_SHARDS=3", "7/8", ""},
		{"auto", "JOB_COMPLETION_INDEX=0 LOCKSTEP_SHARDS=3", "0/3", ""},
		{"auto", "JOB_COMPLETION_INDEX=0", "", "as auto/N, or in LOCKSTEP_SHARDS"},
		{"auto", "JOB_COMPLETION_INDEX=0 LOCKSTEP_SHARDS=many", "", `LOCKSTEP_SHARDS is "many"`},
		{"auto/3", "JOB_COMPLETION_INDEX=3", "", "JOB_COMPLETION_INDEX is 3 and the number of shards is 3"},
	} {
		for setting := range strings.FieldsSeq("ID= MIN= MAX= STEP= COUNT= JOB_COMPLETION_INDEX= LOCKSTEP_SHARDS= " + c.environment) {
			name, value, _ := strings.Cut(setting, "=")
			if !strings.Contains(name, "_") {
				name = "SLURM_ARRAY_TASK_" + name
			}
			t.Setenv(name, value)
		}
		var s sim.Shard
		if err := s.Set(c.text); c.wantErr != "" {
			wantError(t, err, c.wantErr)
		} else if err != nil || s.String() != c.want {
			t.Errorf("%+v: got %v, %v", c, s, err)
		}
	}
}
