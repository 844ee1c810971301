package testkernels

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
)

// A module is the checkout whose kernels are generated.
type module struct{ root string }

// findModule returns the module that contains the working directory.
func findModule(ctx context.Context) (module, error) {
	root, err := run(ctx, ".", []string{"GOWORK=off"}, "go", "list", "-m", "-f", "{{.Dir}}")
	return module{root: strings.TrimSpace(string(root))}, err
}

// run runs a program in dir, with env added to the environment, and returns its standard
// output. If the program fails, the error includes its standard error.
func run(ctx context.Context, dir string, env []string, program string, args ...string) ([]byte, error) {
	var stderr bytes.Buffer
	command := exec.CommandContext(ctx, program, args...)
	command.Dir, command.Stderr = dir, &stderr
	command.Env = append(command.Environ(), env...) // unlike os.Environ, this sets PWD to dir
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%s", command, err, bytes.TrimSpace(stderr.Bytes()))
	}
	return output, nil
}

// hostEnv returns the settings that undo those of a cross build or an instrumented build,
// so that the go command builds a plain program for its own machine.
func hostEnv() []string {
	return []string{"GOOS=", "GOARCH=", "GOWORK=off", "GOFLAGS=" + os.Getenv("GOFLAGS") + " -race=false -cover=false -tags="}
}
