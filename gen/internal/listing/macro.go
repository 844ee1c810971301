package listing

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A pattern is the instances of an idiom that differ only in the words of their operands: registers, labels and numbers.
type pattern struct {
	idiom     Idiom
	between   []string   // the text before, between and after those words
	instances []int      // by their indexes among the Writer's items
	words     [][]string // by instance
}

// defineMacros defines a macro for each pattern that is frequent enough to repay it. It returns the definitions,
// and for each item the call that replaces it, or nothing.
func defineMacros(items []item, suffix string) (definitions []byte, calls []string) {
	const minInstances = 3
	calls, count := make([]string, len(items)), map[Idiom]int{}
	for _, p := range findPatterns(items) {
		if len(p.instances) < minInstances {
			continue
		}
		if definitions == nil {
			definitions = []byte("\n// These are the sequences that the code below repeats.\n")
		}
		count[p.idiom]++
		name := fmt.Sprint(p.idiom, count[p.idiom], suffix)
		body, parameters := p.abstract()
		definitions = fmt.Appendf(definitions, "#define %s %s\n", call(name, parameters, parameterName), body)
		for n, i := range p.instances {
			calls[i] = call(name, parameters, func(_, position int) string { return p.words[n][position] })
		}
	}
	return definitions, calls
}

func parameterName(number, _ int) string { return "p" + strconv.Itoa(number) }

// call returns a macro's name, with an argument for each parameter. A parameter is given by its word's position.
func call(name string, parameters []int, argument func(number, position int) string) string {
	if len(parameters) == 0 {
		return name
	}
	arguments := make([]string, len(parameters))
	for number, position := range parameters {
		arguments[number] = argument(number, position)
	}
	return name + "(" + strings.Join(arguments, ", ") + ")"
}

var word = regexp.MustCompile(`\w+`)

// findPatterns groups the idioms of several instructions, in the order of their first instances.
func findPatterns(items []item) (patterns []*pattern) {
	known := map[string]*pattern{}
	for i, it := range items {
		if len(it.instructions) < 2 {
			continue
		}
		between, words := []string{""}, []string(nil)
		for n, instruction := range it.instructions {
			if n > 0 {
				between[len(between)-1] += "; "
			}
			operands := strings.IndexAny(instruction+" ", " (")
			between[len(between)-1] += instruction[:operands]
			parts := word.Split(instruction[operands:], -1)
			between[len(between)-1] += parts[0]
			between, words = append(between, parts[1:]...), append(words, word.FindAllString(instruction[operands:], -1)...)
		}
		key := fmt.Sprintf("%s%q", it.idiom, between)
		if known[key] == nil {
			known[key] = &pattern{idiom: it.idiom, between: between}
			patterns = append(patterns, known[key])
		}
		known[key].instances, known[key].words = append(known[key].instances, i), append(known[key].words, words)
	}
	return patterns
}

// abstract returns the body of a pattern's macro, and the position of the word that each parameter stands for.
func (p *pattern) abstract() (body string, parameters []int) {
	var text strings.Builder
	for position := range p.words[0] {
		text.WriteString(p.between[position])
		expression := p.express(position, parameters)
		if expression == "" {
			expression, parameters = parameterName(len(parameters), position), append(parameters, position)
		}
		text.WriteString(expression)
	}
	return text.String() + p.between[len(p.between)-1], parameters
}

// express returns the word at a position as a constant, as one of the parameters, or for an address's displacement
// as a parameter plus a constant. It returns nothing if the word needs a parameter of its own.
func (p *pattern) express(position int, parameters []int) string {
	first := p.words[0]
	always := func(holds func(words []string) bool) bool {
		return !slices.ContainsFunc(p.words, func(words []string) bool { return !holds(words) })
	}
	if always(func(words []string) bool { return words[position] == first[position] }) {
		return first[position]
	}
	isDisplacement := strings.HasSuffix(p.between[position], " ") && strings.HasPrefix(p.between[position+1], "(")
	for number, other := range parameters {
		if always(func(words []string) bool { return words[position] == words[other] }) {
			return parameterName(number, other)
		}
		if want, ok := difference(first[position], first[other]); ok && isDisplacement && always(func(words []string) bool {
			got, ok := difference(words[position], words[other])
			return ok && got == want
		}) {
			return fmt.Sprintf("%s%+d", parameterName(number, other), want)
		}
	}
	return ""
}

// difference returns a-b, if both are decimal numbers.
func difference(a, b string) (int, bool) {
	x, errX := strconv.Atoi(a)
	y, errY := strconv.Atoi(b)
	return x - y, errX == nil && errY == nil
}
