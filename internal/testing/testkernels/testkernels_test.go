package testkernels

import (
	"reflect"
	"runtime/debug"
	"testing"
)

const moduleRoot = "../../.."

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestEachKernelBelongsToOneSet(t *testing.T) {
	for name, want := range map[string]Set{
		"bench/lockstep_gen_amd64.s":                Bench,
		"bench/zoo/sir/_lockstep_source_gen.anchor": Zoo,
		"sim/internal/suite/lockstep_gen.go":        Suite,
		"bench/zoo/sir/model.go":                    "",
		"bench/zoology/lockstep_gen.go":             "",
		"sim/lockstep_source_gen.go":                "",
	} {
		for _, set := range All {
			if got := set.holdsKernel(name); got != (set == want) {
				t.Errorf("%s holds %s: got %v", set, name, got)
			}
		}
	}
}

func TestTheSecondBuildKeepsTheSettingsOfTheFirst(t *testing.T) {
	got := configOf([]debug.BuildSetting{
		{Key: "-buildmode", Value: "exe"}, {Key: "-gcflags", Value: "all=-N -l"}, {Key: "-race", Value: "true"},
		{Key: "-tags", Value: "a,purego"}, {Key: "DefaultGODEBUG", Value: "x=1"}, {Key: "CGO_ENABLED", Value: "1"},
		{Key: "GOAMD64", Value: "v3"}, {Key: "vcs", Value: "git"},
	})
	want := buildConfig{flags: []string{"-gcflags=all=-N -l", "-race=true"}, tags: []string{"a", "purego"}, env: []string{"CGO_ENABLED=1", "GOAMD64=v3"}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
