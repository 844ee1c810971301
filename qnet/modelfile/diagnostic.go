package modelfile

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
)

// A diagnostic is an error or a warning, with its place in the file or in a setting. A reader reports
// an error by panicking with a *diagnostic, which catch recovers.
type diagnostic struct {
	at      tree.Place
	message string
}

// catch calls read, and returns the diagnostic with which it panics, or nil. Any other panic is passed
// on.
func catch(read func()) (d *diagnostic) {
	defer func() {
		if r := recover(); r != nil {
			var ok bool
			d, ok = r.(*diagnostic)
			if !ok {
				panic(r)
			}
		}
	}()
	read()
	return nil
}

// format returns the message with its place in front: the --set flag, or the model file's path and the
// line.
func (d *diagnostic) format(path string) string {
	switch {
	case d.at.Setting != "":
		return settingName(d.at.Setting) + ": " + d.message
	case d.at.Line == 0:
		return path + ": " + d.message
	}
	return fmt.Sprintf("%s:%d: %s", path, d.at.Line, d.message)
}

// settingName returns a setting as the flag that gave it, in quotes if it is empty, long or
// unprintable.
func settingName(setting string) string {
	if setting == "" || len(setting) > 200 || strings.ContainsFunc(setting, func(r rune) bool { return !strconv.IsPrint(r) }) {
		setting = nearest.Quote(setting)
	}
	return "--set " + setting
}

// locate turns an error of package qnet into a diagnostic. It follows e.Key from root as far as the file
// has those keys, and takes the place of the last node that it reaches.
func locate(root *tree.Node, e *qnet.Error) *diagnostic {
	n, message := root, e.Message
	for depth, part := range e.Key {
		next := n.Get(part)
		if i, err := strconv.Atoi(part); err == nil && n.Kind == tree.List && i >= 0 && i < len(n.Items) {
			next = n.Items[i]
		}
		if next == nil && depth <= 2 { // these parts are keywords, in any letter case; later ones may be names
			next = keywordValue(n, part)
		}
		// A pace may come from rates or counts by period, and the message must then name that key.
		if next == nil && depth == 2 && part == "pace" {
			if key, rates := ratesByPeriod(n); rates != nil {
				next, message = rates, strings.Replace(message, `": pace`, `": arrivals.`+key, 1)
			}
		}
		if next == nil {
			break
		}
		n = next
	}
	return &diagnostic{n.Place, message}
}
