package randprog

import (
	"fmt"
	"slices"
)

const (
	maxDepth        = 6 // of nested blocks
	sliceIterations = 8 // a guess at the length of a slice
)

// A jumpTarget is an enclosing loop or switch, which a break or continue can name.
type jumpTarget struct {
	loop  bool
	held  int    // how many resources the function holds outside it
	label string // empty until a jump needs it, since Go rejects an unused label
}

// block returns a few statements, and ends the scope of the variables from g.scope[start] on. Those
// may include variables that the enclosing statement's header declared.
func (g *generator) block(start int) string {
	return g.scoped(start, func() string {
		statements := []string{g.statement()}
		for g.budget > 0 && g.chance(45) {
			statements = append(statements, g.statement())
		}
		return lines(statements...)
	})
}

// scoped returns the body of a block: the text from write, followed by a checksum of the variables
// from g.scope[start] on, which then go out of scope.
func (g *generator) scoped(start int, write func() string) string {
	g.depth++
	text := write()
	text = lines(text, g.checksumVariables(g.scope[start:]))
	g.scope = g.scope[:start]
	g.depth--
	return text
}

// branch returns a block that may end in a jump.
func (g *generator) branch() string {
	text := g.block(len(g.scope))
	if g.chance(20) {
		return lines(text, g.jump())
	}
	return text
}

// branchCondition returns the condition of a branch.
func (g *generator) branchCondition() string {
	if g.hasProc && g.chance(20) {
		return g.conditionThatWaits()
	}
	depth := g.between(1, 2)
	if g.hasRecords() && g.chance(60) {
		depth = 1
	}
	return g.preferUniform(g.chance(25), func() string { return g.condition(depth) })
}

// ifStatement returns an if statement. A few guard a division that would otherwise panic.
func (g *generator) ifStatement() string {
	if p, ok := g.findPlace(writing, (*typ).isInteger); ok && g.chance(g.costlyPercent()/10) {
		return fmt.Sprintf("if %[1]s := %[2]s; %[1]s != 0 {\n%[3]s %[4]s %[1]s\n} else {\n%[5]s\n}",
			g.localName("d"), g.expr(p.typ, 1), p.text, pick(g, "/=", "%="), g.branch())
	}
	text := fmt.Sprintf("if %s {\n%s\n}", g.branchCondition(), g.branch())
	switch {
	case g.budget > 0 && g.chance(15):
		return text + " else " + g.ifStatement()
	case g.chance(40):
		return text + " else {\n" + g.branch() + "\n}"
	default:
		return text
	}
}

func (g *generator) switchStatement() string {
	tag, heads := g.cases()
	if g.chance(60) {
		heads = slices.Insert(heads, g.IntN(len(heads)+1), "default")
	}
	return g.breakable(false, func() string {
		var clauses []string
		for i, head := range heads {
			clauses = append(clauses, head+":", g.branch())
			if i < len(heads)-1 && g.chance(25) {
				clauses = append(clauses, "fallthrough")
			}
		}
		return fmt.Sprintf("switch %s {\n%s\n}", tag, lines(clauses...))
	})
}

// cases returns the tag of a switch, which may be empty, and the heads of its case clauses.
func (g *generator) cases() (tag string, heads []string) {
	t, constants := g.integerType(), g.Perm(8)
	if g.chance(60) {
		tag = g.preferUniform(g.chance(20), func() string { return binary(g.expr(t, 1), "&", "7") })
	}
	for i := range g.between(1, 3) {
		switch {
		case tag == "":
			heads = append(heads, "case "+g.branchCondition())
		case g.chance(20):
			heads = append(heads, "case "+binary(g.expr(t, 1), "&", "7"))
		case g.chance(50):
			heads = append(heads, fmt.Sprintf("case %d, %d", constants[2*i], constants[2*i+1]))
		default:
			heads = append(heads, fmt.Sprint("case ", constants[2*i]))
		}
	}
	return tag, heads
}

// breakable returns the loop or switch that write generates, with a label if a jump inside it needs
// one. loop says which of the two it is.
func (g *generator) breakable(loop bool, write func() string) string {
	t := &jumpTarget{loop: loop, held: len(g.releases)}
	g.targets = append(g.targets, t)
	text := write()
	g.targets = g.targets[:len(g.targets)-1]
	if t.label == "" {
		return text
	}
	return t.label + ":\n" + text
}

func (g *generator) guardedJump() string {
	return fmt.Sprintf("if %s {\n%s\n}", g.branchCondition(), lines(g.checksumLastScalars(), g.jump()))
}

// jump returns a return statement, or a break or continue for one of the enclosing statements.
func (g *generator) jump() string {
	if len(g.targets) == 0 || g.chance(20) {
		return lines(g.releasesSince(0), g.returnStatement())
	}
	keyword, targets := "break", g.targets
	if loops := filter(targets, func(t *jumpTarget) bool { return t.loop }); len(loops) > 0 && g.chance(50) {
		keyword, targets = "continue", loops
	}
	t := pick(g, targets...)
	if t == targets[len(targets)-1] && g.chance(80) {
		return lines(g.releasesSince(t.held), keyword)
	}
	if t.label == "" {
		t.label = g.localName("L")
	}
	return lines(g.releasesSince(t.held), keyword+" "+t.label)
}

func (g *generator) loop() string {
	if g.iterationBudget < 4 {
		return ""
	}
	return g.choose(option{5, g.countedLoop}, option{2, g.whileLoop}, option{4, g.rangeLoop})
}

// forStatement returns a for statement with the given header and a random body, which starts with
// opening. The loop's variables begin at g.scope[start]. iterations is its bound, or a guess for a loop
// over a slice, and divides the budget of the loops nested in it.
func (g *generator) forStatement(header, opening string, start, iterations int) string {
	defer func(budget, outer int) { g.iterationBudget, g.outerCount = budget, outer }(g.iterationBudget, g.outerCount)
	g.iterationBudget, g.outerCount = g.iterationBudget/iterations, start
	return g.breakable(true, func() string { return "for " + header + " {\n" + lines(opening, g.block(start)) + "\n}" })
}

// withOuterScope calls write with only the variables from before the innermost loop in scope. The
// result is loop-invariant unless the loop writes what it reads. It may be called only inside a loop.
func (g *generator) withOuterScope(write func() string) string {
	defer func(was []*variable) { g.scope = was }(g.scope)
	g.scope = slices.Clip(g.scope[:g.outerCount])
	return write()
}

func (g *generator) inLoop() bool { return g.outerCount > 0 }

// loopCounter brings into scope a variable that is always below l, unless l is zero, and returns its name.
// Only its loop changes it, so that the loop terminates.
func (g *generator) loopCounter(t *typ, l limit) string {
	v := g.bind("i", t)
	v.immutable, v.uniform, v.limit = true, true, l
	return v.name
}

// loopBound returns an expression whose value is from 0 to 4.
func (g *generator) loopBound(t *typ) string {
	if g.chance(35) {
		return call(t.name, fmt.Sprint(g.between(1, 4)))
	}
	return g.preferUniform(g.chance(25), func() string { return binary(g.expr(t, 1), "&", "3") })
}

func (g *generator) countedLoop() string {
	t, start := pick(g, intType, g.integerType()), len(g.scope)
	bound := g.loopBound(t)
	var head string
	switch g.IntN(6) {
	case 0:
		head = "range " + bound
	case 1, 2:
		head = g.loopCounter(t, limit{length: 4}) + " := range " + bound
	case 3:
		head = fmt.Sprintf("%[1]s := %[2]s; %[1]s > 0; %[1]s--", g.loopCounter(t, limit{length: 5}), bound)
	default:
		head = fmt.Sprintf("%[1]s := %[2]s(0); %[1]s < %[3]s; %[1]s++", g.loopCounter(t, limit{length: 4}), t.name, bound)
	}
	return g.forStatement(head, "", start, 4)
}

// whileLoop returns a loop whose counter stays in scope after it. The counter is the same in all
// lanes that are still in the loop, but differs once they have left.
func (g *generator) whileLoop() string {
	i := g.loopCounter(intType, limit{})
	head, first := fmt.Sprintf("%s < 4 && %s", i, g.branchCondition()), i+"++"
	if g.chance(50) {
		head, first = "", fmt.Sprintf("if %[1]s++; %[1]s > 4 || %[2]s {\nbreak\n}", i, g.branchCondition())
	}
	return lines(i+" := 0", g.forStatement(head, first, len(g.scope), 4))
}

func (g *generator) rangeLoop() string {
	iterations := func(t *typ) int {
		if t.kind == slice {
			return sliceIterations
		}
		return t.length
	}
	p, ok := g.findPlace(reading, func(t *typ) bool { return t.isSequence() && iterations(t) <= g.iterationBudget })
	if !ok {
		return ""
	}
	start, over := len(g.scope), p.text
	if p.typ.kind == array && g.chance(30) {
		over = "&" + over
	}
	names := g.loopCounter(intType, limitOf(p))
	if !g.hasRecords() && g.chance(70) || p.typ.isPlain() && g.chance(30) {
		names += ", " + g.bind("e", p.typ.elem).name
	}
	return g.forStatement(names+" := range "+over, "", start, iterations(p.typ))
}
