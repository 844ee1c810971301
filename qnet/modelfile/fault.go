package modelfile

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
)

// A fault is an error or a warning, with its place. The readers panic with one, and
// attempt recovers it.
type fault struct {
	at      tree.Place
	message string
}

func attempt(read func()) (f *fault) {
	defer func() {
		if r := recover(); r != nil {
			var ok bool
			if f, ok = r.(*fault); !ok {
				panic(r)
			}
		}
	}()
	read()
	return nil
}

// in words a fault of a file, or of a setting for it.
func (f *fault) in(path string) string {
	switch {
	case f.at.Setting != "":
		return settingName(f.at.Setting) + ": " + f.message
	case f.at.Line == 0:
		return path + ": " + f.message
	}
	return fmt.Sprintf("%s:%d: %s", path, f.at.Line, f.message)
}

func settingName(setting string) string {
	if setting == "" || len(setting) > 200 || strings.ContainsFunc(setting, func(r rune) bool { return !strconv.IsPrint(r) }) {
		setting = nearest.Quote(setting)
	}
	return "--set " + setting
}

// locate gives one of qnet's errors the place of the longest part of its key that
// the file has.
func locate(root *tree.Node, e *qnet.Error) *fault {
	n, message := root, e.Message
	for depth, part := range e.Key {
		next := n.Get(part)
		if i, err := strconv.Atoi(part); err == nil && n.Kind == tree.List && i >= 0 && i < len(n.Items) {
			next = n.Items[i]
		}
		if next == nil && depth <= 2 {
			next = keywordValue(n, part)
		}
		if next == nil && depth == 2 && part == "pace" {
			if next = ratesByPeriod(n); next != nil {
				message = strings.Replace(message, `": pace`, `": arrivals.rate`, 1)
			}
		}
		if next == nil {
			break
		}
		n = next
	}
	return &fault{n.Place, message}
}
