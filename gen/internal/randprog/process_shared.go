package randprog

import (
	"fmt"
	"slices"
)

// This file has the statements on the objects that processes share.

// sharedTypes returns the types of one or two fields for each kind of shared object that the model uses.
func (g *generator) sharedTypes() (types []*typ) {
	for i, name := range []string{"Resource", "Container", "Store", "PriorityStore", "Signal", "SharedServer"} {
		f := resources << i
		for range g.weightIf(f, pick(g, 1, 1, 1, 2)) {
			t := &typ{name: "process." + name, kind: opaque, feature: f, tag: pick(g, "", "", "", "-")}
			if f == stores || f == priorityStores {
				t.item = g.plainType()
				if t.item.words() > maxCopiedWords {
					t.item = intType
				}
				t.name += "[" + t.item.name + "]"
			}
			types = append(types, t)
		}
	}
	return types
}

// allShared has the features that are kinds of shared object.
const allShared = resources | containers | stores | priorityStores | signals | sharedServers

// shared returns a shared object of one of the kinds f, of which the model must use one.
func (g *generator) shared(f feature) place {
	p, _ := g.findPlace(writing, func(t *typ) bool { return t.feature&f != 0 })
	return p
}

// amount returns an amount for a Container, from 0 to 1.5.
func (g *generator) amount() string {
	return pick(g, "1.0", call("float64", g.leaf(intType)+"&3")+"/2", call("float64", call("float64", g.leaf(intType)+"&3")+"*0.3"))
}

// pointAtShared declares a pointer that may point to different shared objects in different lanes.
func (g *generator) pointAtShared() string {
	if !g.uses(allShared) {
		return ""
	}
	first := g.shared(allShared)
	t := pointerTo(first.typ, false)
	second, condition := g.reference(t), g.bitTest(0)
	return fmt.Sprintf("%[1]s := &%[2]s\nif %[3]s {\n%[1]s = %[4]s\n}\n_ = %[1]s", g.bind("v", t).name, first.text, condition, unparen(second))
}

// readShared returns a statement that mixes the state of a shared object into the checksum.
func (g *generator) readShared() string {
	if !g.uses(allShared) {
		return ""
	}
	p := g.shared(allShared)
	return "sum = sum*33 + " + g.sharedState(p.text, p.typ)
}

// sharedState returns a uint64 computed from x, a shared object of the type t.
func (g *generator) sharedState(x string, t *typ) string {
	switch t.feature {
	case resources:
		if g.hasProc && g.chance(30) {
			return call("uint64", x+".Held(p)")
		}
		return call("uint64", x+pick(g, ".InUse()", ".Waiting()"))
	case containers:
		return call("math.Float64bits", x+".Level()")
	case signals:
		return call("uint64", x+".Waiting()")
	case sharedServers:
		return call("uint64", x+".Jobs()")
	default:
		return call("uint64", x+".Len()")
	}
}

func (g *generator) takeFromStore() string {
	store := g.shared(stores | priorityStores)
	g.inlinedBytes += 2 * waitBytes
	return lines(g.define(call(store.text+".Get", g.proc()), store.typ.item, boolType), g.afterWait())
}

// holdResource returns statements that acquire units of a resource, hold them during a block or until the function returns, and release them.
func (g *generator) holdResource() string {
	g.inlinedBytes += 3 * waitBytes
	g.processes.acquires++
	resource, units := g.localName("resource"), "1"
	setup := resource + " := &" + g.shared(resources).text
	acquire, release := call(resource+".Acquire", g.proc()), resource+".Release(p)"
	if g.chance(35) {
		units = g.localName("units")
		setup += fmt.Sprintf("\n%s := max(min(%s&3, %s.Capacity), 1)", units, g.leaf(intType), resource)
		acquire, release = call(resource+".AcquireN", g.proc(), units), call(resource+".ReleaseN", "p", units)
	}
	if g.chance(70) { // most processes avoid waiting for themselves
		acquire = resource + ".Held(p) == 0 && " + acquire
	}
	// A process that has lost its units and then acquired others may no longer release the lost ones.
	carefulRelease := release
	if g.uses(priorities) {
		name := g.globalName("release")
		g.declare("func %s(p process.Proc, resource *process.Resource, units int) {\nif held := resource.Held(p); held > 0 {\nresource.ReleaseN(p, min(units, held))\n}\n}", name)
		carefulRelease = call(name, "p", resource, units)
	}
	if g.uses(deferredCalls) && !g.inLoop() && g.chance(50) {
		return fmt.Sprintf("%s\nif %s {\ndefer %s\n}\n%s", setup, acquire, carefulRelease, g.waitStatement())
	}
	before := g.processes.acquires
	g.releases = append(g.releases, carefulRelease)
	holding := g.scoped(len(g.scope), func() string {
		if g.budget > 0 && g.chance(50) {
			return lines(g.waitStatement(), g.block(len(g.scope)))
		}
		return g.waitStatement()
	})
	g.releases = g.releases[:len(g.releases)-1]
	if g.processes.acquires > before {
		release = carefulRelease
	}
	return fmt.Sprintf("%s\nif %s {\n%s\n%s\n}", setup, acquire, holding, release)
}

// releasesSince returns the statements that release what the current function has acquired, except for its first n resources.
func (g *generator) releasesSince(n int) string {
	pending := slices.Clone(g.releases[n:])
	slices.Reverse(pending)
	g.inlinedBytes += len(pending) * waitBytes
	return lines(pending...)
}

// provideOne returns a statement that may let the processes go on that wait for one shared object.
func (g *generator) provideOne() string {
	if !g.uses(allShared) {
		return ""
	}
	p := g.shared(allShared)
	return g.provide(p.text, p.typ)
}

// provideAll is provideOne for all shared objects of the model.
func (g *generator) provideAll() string { return g.provide("r", g.receiver) }

// provide returns a statement for each shared object in x, which has the type t.
func (g *generator) provide(x string, t *typ) string {
	switch {
	case t.kind == structure:
		var statements []string
		for i, f := range t.fields {
			statements = append(statements, g.provide(x+"."+fieldName(i), f))
		}
		return lines(statements...)
	case t.isSequence():
		i := g.localName("i")
		if inner := g.provide(x+"["+i+"]", t.elem); inner != "" {
			return fmt.Sprintf("for %s := range %s {\n%s\n}", i, x, inner)
		}
	case t.feature == signals:
		return pick(g, "sum += uint64("+x+".Fire(p))", "sum += "+g.bit(x+".FireOne(p)"))
	case t.feature == containers:
		return fmt.Sprintf("if r.ticks&3 == 0 {\n%s.SetLevel(p, float64(r.ticks>>1&2))\n}", x)
	case t.feature == resources && g.uses(capacityChanges):
		return fmt.Sprintf("%s.SetCapacity(p, (r.ticks>>1+%d)&3)", x, g.IntN(4))
	case t.feature&(stores|priorityStores) != 0:
		return g.stirStore(x, t)
	}
	return ""
}

// stirStore returns a statement that starts a process, which fills the store x if it is empty, and otherwise takes a value
// from it. That may have to wait, which Main must not.
func (g *generator) stirStore(x string, t *typ) string {
	name, generic, priority := g.globalName("stir"), "Store", ""
	if t.feature == priorityStores {
		name, generic, priority = g.globalName("stirByPriority"), "PriorityStore", "1, "
	}
	g.declare("func %s[T any](p process.Proc, store *process.%s[T]) {\nif store.Len() > 0 {\nstore.Get(p)\nreturn\n}\nvar zero T\nstore.Put(p, %szero)\n}", name, generic, priority)
	name += pick(g, "", "["+t.item.name+"]")
	g.inlinedBytes += 3 * waitBytes
	return fmt.Sprintf("if r.ticks&1 == 0 {\nprocess.GoWith(p, %s, &%s)\n}", name, x)
}
