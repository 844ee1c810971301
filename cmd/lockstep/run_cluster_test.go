//go:build linux || darwin

package main

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

func TestARunRepairsALostPage(t *testing.T) {
	withTill(t)
	const line = "run till.toml --replications 400 --csv --each"
	want := succeed(t, line+" --out a.lsr")
	file, err := os.ReadFile("a.lsr")
	testkit.Must(t, err)
	clear(file[len(file)-5000:][:4096])
	testkit.Must(t, os.WriteFile("a.lsr", file, 0o666))

	if status, _, stderr := lockstep(t, "merge a.lsr"); status != 2 || !strings.Contains(stderr, "run it again") {
		t.Errorf("merge: status %d and %q", status, stderr)
	}
	if status, stdout, stderr := lockstep(t, line+" --out a.lsr"); status != 0 || stdout != want || !strings.Contains(stderr, "a.lsr is damaged from byte") {
		t.Errorf("run: status %d and %q", status, stderr)
	}
	if succeed(t, "merge a.lsr --csv --each") != want {
		t.Error("the repaired file has other results")
	}
}

func TestBreakLock(t *testing.T) {
	withTill(t)
	succeed(t, "run till.toml --replications 3 --out a.lsr")
	held, err := os.Open("a.lsr")
	testkit.Must(t, err)
	t.Cleanup(func() { testkit.Must(t, held.Close()) })
	testkit.Must(t, syscall.Flock(int(held.Fd()), syscall.LOCK_EX))
	status, stdout, stderr := lockstep(t, "run till.toml --csv --out a.lsr --break-lock")
	if status != 0 || stdout != succeed(t, "run till.toml --csv") || !strings.Contains(stderr, "a.lsr was locked by an unknown process") {
		t.Errorf("status %d and %q", status, stderr)
	}
}

func TestOneSlurmTaskIsSubmittedAgain(t *testing.T) {
	withTill(t)
	for _, name := range []string{"ID", "MIN", "MAX"} {
		t.Setenv("SLURM_ARRAY_TASK_"+name, "3")
	}
	t.Setenv("SLURM_ARRAY_TASK_COUNT", "1")
	for _, hasFile := range []bool{false, true} {
		_, got, stderr := lockstep(t, "run till.toml --csv --shard auto/4 --out 3.lsr")
		if want := succeed(t, "run till.toml --csv --shard 3/4"); got != want || strings.Contains(stderr, "task 3 runs shard 3/4, as in an array that starts at 0") == hasFile {
			t.Errorf("got %s and %q, want %s", got, stderr, want)
		}
	}
	status, _, stderr := lockstep(t, "run till.toml --shard auto --out 3.lsr")
	if status != 2 || !strings.Contains(stderr, "to repeat one task of N, use --shard auto/N") || !strings.Contains(stderr, "give the shard as 3/4") {
		t.Errorf("with auto alone: status %d and %q", status, stderr)
	}
}

// A kubernetesJob has the fields of a Job that decide what a failure leads to.
type kubernetesJob struct {
	Spec struct {
		Completions          int
		BackoffLimit         *int `yaml:"backoffLimit"`
		BackoffLimitPerIndex int  `yaml:"backoffLimitPerIndex"`
		PodFailurePolicy     struct {
			Rules []struct {
				Action          string
				OnPodConditions []struct{ Type string } `yaml:"onPodConditions"`
			}
		} `yaml:"podFailurePolicy"`
		Template struct {
			Spec struct {
				RestartPolicy string `yaml:"restartPolicy"`
				Containers    []struct{ Command []string }
			}
		}
	}
}

func TestTheManualsKubernetesJob(t *testing.T) {
	page, err := os.ReadFile("../../docs/guide/clusters.md")
	testkit.Must(t, err)
	var job kubernetesJob
	testkit.Must(t, yaml.Unmarshal(regexp.MustCompile("(?s)```yaml\n(.*?)```").FindSubmatch(page)[1], &job))
	spec, pod := job.Spec, job.Spec.Template.Spec
	if spec.BackoffLimitPerIndex < 1 || spec.BackoffLimit != nil || pod.RestartPolicy != "Never" {
		t.Errorf("the shards do not each have their own retries: %+v", spec)
	}
	// The first rule that matches counts, and an evicted pod has an exit status too.
	if rules := spec.PodFailurePolicy.Rules; len(rules) == 0 || fmt.Sprint(rules[0]) != "{Ignore [{DisruptionTarget}]}" {
		t.Errorf("an eviction counts as a failure: %+v", rules)
	}

	s := newScriptRunner(t)
	script := strings.NewReplacer("/study/centre.toml", "shop.toml", "/study/", "").Replace(pod.Containers[0].Command[2])
	for index := range spec.Completions {
		s.succeed(t, fmt.Sprintf("unset SLURM_ARRAY_TASK_ID; export JOB_COMPLETION_INDEX=%d; %s", index, script))
	}
	if got, want := s.succeed(t, "lockstep merge shard-*.lsr --csv"), s.succeed(t, "lockstep run shop.toml --csv"); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
