package modelfile

import (
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/text/nearest"
)

// synonyms lists what textbooks and other simulators call some keys and keywords. They are suggested, and
// not accepted. The others are in lower case, without spaces, hyphens and underscores.
var synonyms = []struct{ meant, others string }{
	{"fifo", "fcfs firstcomefirstserved firstinfirstout"},
	{"lifo", "lcfs lastcomefirstserved lastinfirstout stack"},
	{"random", "siro ros rss randomorder serviceinrandomorder"},
	{"sharing", "ps processorsharing"},
	{"sequence", "trace replay sequential"},
	{"where", "filter filters select subset"},
	{"samples", "values data sequence trace"},
	{"values", "samples"},
	{"on_loss on_baulk on_renege", "retry retries retrial retrials onretry"},
	{"on_renege", "onabandon onabandonment ontimeout"},
	{"on_loss", "overflow onoverflow onfull onreject"},
	{"patience", "abandon abandonment renege reneging"},
	{"class", "classchange changeclass classchangematrix classchangematrices newclass becomes"},
}

var withoutWordBreaks = strings.NewReplacer(" ", "", "-", "", "_", "", ",", "")

// synonymsOf returns the keys or keywords that a word may stand for.
func synonymsOf(word string) (meant []string) {
	word = withoutWordBreaks.Replace(strings.ToLower(word))
	for _, s := range synonyms {
		if slices.Contains(strings.Fields(s.others), word) {
			meant = append(meant, strings.Fields(s.meant)...)
		}
	}
	return meant
}

// suggest returns a question that names the valid words among meant, or "" if there are none.
func suggest(meant, valid []string) string {
	meant = slices.DeleteFunc(slices.Clone(meant), func(word string) bool { return !slices.Contains(valid, word) })
	if len(meant) == 0 {
		return ""
	}
	return "did you mean " + nearest.List(meant) + "?"
}

// wordHint is [nearest.Choice], but it tries the synonyms first.
func wordHint(word string, words []string, aliases ...string) string {
	if hint := suggest(synonymsOf(word), words); hint != "" {
		return hint
	}
	return nearest.Choice(word, words, aliases...)
}
