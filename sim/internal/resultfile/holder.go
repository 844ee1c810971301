package resultfile

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"time"
)

// A holder describes the process that holds a result file's lock. The operating system does not tell other
// machines who that is, so the process writes this description to a hidden file beside the result file. The
// description is no part of the lock. Another run uses it to name the holder in messages, and to
// wait longer for a holder on another machine.
type holder struct {
	Host     string    `json:"host"`
	Process  int       `json:"process"`
	SlurmJob string    `json:"slurm_job,omitempty"`
	Since    time.Time `json:"since"`
}

// holderPath returns the path of the holder's description for the result file at path.
func holderPath(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	dir, name := filepath.Split(path)
	return dir + "." + name + ".holder"
}

func hostname() string {
	name, _ := os.Hostname() // it is only for messages, and to choose how long to wait
	return name
}

// writeHolder writes the description of this process for the result file at path, and returns a function that
// removes it. If it cannot be written, the run does without.
func writeHolder(path string) (remove func()) {
	path = holderPath(path)
	text, _ := json.Marshal(holder{hostname(), os.Getpid(), os.Getenv("SLURM_JOB_ID"), time.Now().UTC()}) // these types cannot fail
	_ = os.Remove(path)
	if file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err == nil {
		_, _ = file.Write(text)
		_ = file.Close()
	}
	return func() {
		if now, _ := os.ReadFile(path); bytes.Equal(now, text) { // otherwise another run has broken the lock, and written its own description
			_ = os.Remove(path)
		}
	}
}

// readHolder returns the holder of the result file at path, or the zero holder if there is no valid
// description.
func readHolder(path string) (h holder) {
	if text, err := os.ReadFile(holderPath(path)); err != nil || json.Unmarshal(text, &h) != nil {
		return holder{}
	}
	return h
}

func (h holder) isRemote() bool { return h.Process != 0 && h.Host != hostname() }

func (h holder) String() string {
	if h.Process == 0 {
		return "an unknown process"
	}
	job := ""
	if h.SlurmJob != "" {
		job = " of Slurm job " + h.SlurmJob
	}
	return fmt.Sprintf("process %d%s on %s, since %s UTC", h.Process, job, h.Host, h.Since.Format(time.DateTime))
}
