package frontend

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/gen/internal/subset"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// An instance is one copy of a Go function in the kernel: the marked function, an inlined call or a
// [routine]. It outlives a round of the translation, so that its variables keep what earlier rounds
// have learnt about them.
type instance struct {
	callees   map[ast.Expr]*instance // the instances that are inlined into this one, by call site
	variables map[variableKey]*object
}

// A variableKey identifies a variable of an instance. It holds either a declared variable, or a syntax
// node and a number n for the nth hidden variable that the node needs.
type variableKey struct {
	declared *types.Var
	node     ast.Node
	n        int
}

// An activation holds the state of the translation of an instance in the current round. The activations
// form a stack, linked by caller.
type activation struct {
	*instance
	function *types.Func
	bindings bindings
	decl     *ast.FuncDecl
	pkg      *load.Package
	caller   *activation
	site     *tree.Site // where the caller makes the call
	title    string     // the function's name, as "Type.Method" for a method

	// userSite and callerNumber apply to a function outside the kernel's package. Both identify the call
	// site in the kernel's package that leads here, for messages. userSite is nil if that site is outside
	// the current routine, since a routine has many callers. callerNumber is computed at run time, and is
	// the site's number in Kernel.Callers, counting from 1.
	userSite     *tree.Site
	callerNumber tree.Var

	places         map[*types.Var]place          // the parameters and local variables
	stringParams   map[*types.Var]string         // the parameters whose arguments are constant strings
	functionParams map[*types.Var]*functionValue // the parameters whose arguments are functions
	evaluated      map[ast.Expr][]value          // the results that evaluateCalls has computed
	recovered      map[*ast.Ident]bool           // the callees that recoverInCallee has translated
	results        []place                       // the variables that hold the function's results
	returnBlock    *tree.Stmt                    // the Block that a return statement leaves
	jumpTargets    []jumpTarget                  // the enclosing loops and switches, outermost first
	deferred       []deferredCall
}

// info returns the type information of the current function's package.
func (t *translator) info() *types.Info { return t.call.pkg.TypesInfo }

// local returns the variable of the current instance that k identifies, and creates it on first use.
func (t *translator) local(k variableKey, typ types.Type) *object {
	if t.call.variables[k] == nil {
		t.call.variables[k] = t.newVariable(typ)
	}
	return t.call.variables[k]
}

// declare creates the local variable v with an initial value. If that value is a struct or an array in
// a table (read-only memory), v becomes an alias of it and nothing is copied, unless an earlier round
// has found that v is modified.
func (t *translator) declare(v *types.Var, initial value) {
	typ := t.concrete(v.Type())
	t.requireType(variableNode{v}, typ)
	o := t.local(variableKey{declared: v}, typ)
	p := placeOf(o)
	if subset.ClassOf(typ) == subset.Aggregate && t.isReadOnly(initial.place) && !o.modified {
		p = initial.place
		p.typ, p.alias = typ, o
	} else {
		t.write(p, initial)
	}
	t.call.places[v] = p
}

// userCallSite returns the call site in the kernel's own package that leads to the current function. It
// returns nil if the current function is itself in that package. Code in the prelude counts as part of
// its caller.
func (t *translator) userCallSite() *tree.Site {
	home := t.kernel.OutputPackage()
	c := t.call
	for c != nil && c.pkg == t.Program.Prelude {
		c = c.caller
	}
	for ; c != nil && c.caller != nil && c.pkg.Types != home; c = c.caller {
		if c.caller.pkg.Types == home {
			return c.site
		}
	}
	return nil
}

// isOnStack reports whether function is c's function or one of its callers.
func (c *activation) isOnStack(function *types.Func) bool {
	return c != nil && (c.function == function || c.caller.isOnStack(function))
}

// pushCall makes function the current function, as the instance in and with the type arguments b. The
// caller must restore t.call afterwards. at is the call site, for error messages. A variadic function
// is rejected, unless it is in package process.
func (t *translator) pushCall(in *instance, function *types.Func, b bindings, at ast.Node) {
	if function.Signature().Variadic() && !load.InProcessPackage(function) {
		t.reject(at, "the variadic function "+function.Name(), "give it a fixed number of parameters, or a slice")
	}
	t.pushCallAllowingVariadic(in, function, b, at)
}

// pushCallAllowingVariadic is pushCall without the rejection of variadic functions, whose bodies the
// error recovery must be able to enter. It adds the function to Kernel.Functions, and its declaration to
// t.Sources, for the check for stale code.
func (t *translator) pushCallAllowingVariadic(in *instance, function *types.Func, b bindings, at ast.Node) {
	t.rejectOnError(at, t.Sources.Add(function))
	pkg := t.Program.PackageOf(function)
	decl, _ := pkg.Declaration(function).(*ast.FuncDecl)
	switch signature := function.Signature(); {
	case signature.TypeParams().Len()+signature.RecvTypeParams().Len() != len(b):
		t.reject(at, "the generic function "+function.Name()+" without its type arguments", "mark a function that calls it")
	case decl == nil || decl.Body == nil:
		t.reject(at, function.Name()+", which has no body in Go", "write it in Go")
	}
	if in.variables == nil {
		in.callees, in.variables = map[ast.Expr]*instance{}, map[variableKey]*object{}
		t.Sources.TryAddReferenced(pkg, decl)
		t.kernel.Functions = append(t.kernel.Functions, function)
	}
	c := &activation{
		instance: in, function: function, bindings: b, decl: decl, pkg: pkg, caller: t.call, site: t.Site,
		title: function.Name(), callerNumber: t.callerNumber(pkg.Types),
		places: map[*types.Var]place{}, stringParams: map[*types.Var]string{}, functionParams: map[*types.Var]*functionValue{},
		evaluated: map[ast.Expr][]value{}, recovered: map[*ast.Ident]bool{},
	}
	if function.Signature().Recv() != nil {
		c.title = ReceiverType(function).Obj().Name() + "." + c.title
	}
	c.userSite = t.Site.Caller
	if !t.Site.InLibrary && t.call != nil {
		c.userSite = t.Site
	}
	t.call = c
}

// callerNumber returns the value of activation.callerNumber for a call from the current site to a
// function in the package callee. It is 0 for a callee in the kernel's own package. A site that calls
// out of that package, other than into the prelude, is added to Kernel.Callers if it is new. Any other
// call passes on the current function's number.
func (t *translator) callerNumber(callee *types.Package) tree.Var {
	switch home := t.kernel.OutputPackage(); {
	case t.call == nil || callee == home:
		return t.f.Int(0)
	case t.call.pkg.Types != home || callee == t.Program.Prelude.Types:
		return t.call.callerNumber
	}
	k := t.kernel
	i := slices.IndexFunc(k.Callers, func(site *tree.Site) bool { return site.Position == t.Site.Position })
	if i < 0 {
		i, k.Callers = len(k.Callers), append(k.Callers, t.Site)
	}
	return t.f.Int(int64(i + 1))
}

// parameters returns the receiver of function, if it has one, followed by its parameters.
func parameters(function *types.Func) []*types.Var {
	list := slices.Collect(function.Signature().Params().Variables())
	if receiver := function.Signature().Recv(); receiver != nil {
		return slices.Insert(list, 0, receiver)
	}
	return list
}

// body translates the current function, whose parameters have been declared,
// and returns its results.
func (t *translator) body() []value { return t.bodyOf(t.call.function.Signature(), t.call.decl.Body) }

// bodyOf is body for the current function or for a literal in it.
func (t *translator) bodyOf(signature *types.Signature, body *ast.BlockStmt) (results []value) {
	c := t.call
	for v := range signature.Results().Variables() {
		if typ := t.concrete(v.Type()); v.Name() == "" && t.kernel.Processes && subset.Contains(typ, subset.Reference) {
			// Every return assigns it. Clearing it first would add nil to its pointers' targets, and so keep them from being constants.
			t.requireType(variableNode{v}, typ)
			c.places[v] = placeOf(t.local(variableKey{declared: v}, typ))
		} else {
			t.declare(v, t.zero(typ))
		}
		c.results = append(c.results, c.places[v])
	}
	t.bodyBlock(body)
	for _, p := range c.results {
		results = append(results, t.read(p))
	}
	return results
}

// bodyBlock translates a function's body inside the Block that its return statements leave, and then its deferred calls.
func (t *translator) bodyBlock(body *ast.BlockStmt) {
	t.withDeferredCalls(func() {
		t.block(func(end *tree.Stmt) {
			t.call.returnBlock = end
			t.statementList(body.List)
		})
	})
}

// An argument is an evaluated argument of a call: a value, unless one of the other fields is set.
type argument struct {
	value
	text     *string // a constant string
	function *functionValue
}

// bindParameter gives a parameter of the current, inlined function its argument.
func (t *translator) bindParameter(v *types.Var, a argument) {
	switch {
	case a.text != nil:
		t.call.stringParams[v] = *a.text
	case a.function != nil:
		t.call.functionParams[v] = a.function
	default:
		t.declare(v, a.value)
	}
}

// inline translates the body of function in place of the call e, and returns its results.
func (t *translator) inline(e *ast.CallExpr, function *types.Func, b bindings, arguments []argument) []value {
	if t.Added > maxStatements { // Added counts the statements that this round has emitted
		// Every later call would get the same error, so report it at the marked function, where it appears once.
		t.problems.Add(t.Program.Fset.Position(t.kernel.Pos()),
			t.kernel.Name()+" is too large once its calls are inlined; call from fewer places the functions that take pointers to local variables or return pointers")
		panic(rejection{})
	}
	caller := t.call
	if caller.callees[e] == nil {
		caller.callees[e] = new(instance)
	}
	t.pushCall(caller.callees[e], function, b, e)
	for i, v := range parameters(function) {
		t.bindParameter(v, arguments[i])
	}
	results := t.body()
	t.call = caller
	return results
}

// callExpr evaluates a call that is not a conversion.
func (t *translator) callExpr(e *ast.CallExpr) []value {
	defer t.setSite(e)()
	name, receiver := t.calleeName(e.Fun)
	switch callee := t.info().Uses[name].(type) {
	case *types.Builtin:
		return t.builtin(e, callee.Name())
	case *types.Func:
		if receiver != nil {
			callee = t.calledMethod(e, receiver)
		}
		return t.callFunction(e, name, callee, receiver)
	case *types.Var:
		if f := t.call.functionParams[callee]; f != nil {
			return t.callValue(e, f, t.arguments(e, nil))
		}
	}
	t.requireType(e.Fun, t.typeOf(e.Fun).Underlying()) // always rejects: the callee is a function value
	return nil
}

// calleeName returns the identifier with which fun ends, if any. receiver is fun if that selects a field or a method.
func (t *translator) calleeName(fun ast.Expr) (name *ast.Ident, receiver *ast.SelectorExpr) {
	switch fun := t.withoutTypeArguments(fun).(type) {
	case *ast.Ident:
		name = fun
	case *ast.SelectorExpr:
		name = fun.Sel
		if t.info().Selections[fun] != nil {
			receiver = fun
		}
	}
	return name, receiver
}

// calledMethod returns the method that receiver selects. It rejects a method expression, at the given node, and an interface's method.
func (t *translator) calledMethod(at ast.Node, receiver *ast.SelectorExpr) *types.Func {
	if t.info().Selections[receiver].Kind() == types.MethodExpr {
		t.reject(at, "a method expression", "call the method on its receiver")
	}
	method, _ := t.method(receiver)
	if r := method.Signature().Recv(); types.IsInterface(r.Type()) {
		t.requireType(receiver, r.Type())
	}
	return method
}

// callFunction evaluates a call of a declared function or method. A function of package intrinsic or in
// the table primitives is translated directly. Any other callee is called as a routine if it can be,
// and is otherwise inlined. name is the callee's identifier in e, and receiver is nil unless the callee
// is a method.
func (t *translator) callFunction(e *ast.CallExpr, name *ast.Ident, function *types.Func, receiver *ast.SelectorExpr) []value {
	if function.Pkg().Path() == load.IntrinsicPackage {
		return t.intrinsicCall(e, function)
	}
	if t.Program.PackageOf(function).Standard() && t.Program.PackageOf(function) != t.Program.Prelude {
		if emit := primitives[function.FullName()]; emit != nil {
			var operands []tree.Var
			for _, a := range t.arguments(e, nil) {
				operands = append(operands, a.scalar)
			}
			return []value{{typ: function.Signature().Results().At(0).Type(), scalar: emit(t, operands)}}
		}
		function = t.preludeFunction(e, function)
	}
	function, b := t.instantiate(name, function)
	return t.callDeclared(e, function, b, t.arguments(e, receiver))
}

// callDeclared translates the call e of a function that has a body, as a call of a routine or inline.
func (t *translator) callDeclared(e *ast.CallExpr, function *types.Func, b bindings, arguments []argument) []value {
	if t.call.isOnStack(function) {
		t.reject(e, "recursion ("+function.Name()+" calls itself)", "use a loop, with a stack in an array if it needs one")
	}
	t.checkPrimitiveCall(e, function, arguments)
	if results, ok := t.callRoutine(e, function, b, arguments); ok {
		return results
	}
	return t.inline(e, function, b, arguments)
}

// arguments evaluates a call's receiver, if it has one, and its arguments.
func (t *translator) arguments(e *ast.CallExpr, receiver *ast.SelectorExpr) (list []argument) {
	if receiver != nil {
		t.evaluateCalls(receiver.X)
	}
	t.evaluateCalls(e.Args...)
	if receiver != nil {
		list = append(list, argument{value: t.receiver(receiver)})
	}
	callee, first := t.processCallee(e), len(list)
	for _, arg := range e.Args {
		if _, isFunction := t.typeOf(arg).Underlying().(*types.Signature); isFunction && callee != nil {
			list = append(list, argument{function: t.functionArgument(arg, callee)})
			continue
		}
		if text, ok := t.constantString(arg); ok {
			list = append(list, argument{text: &text})
			continue
		}
		for _, v := range t.values(arg) {
			list = append(list, argument{value: v})
		}
	}
	if callee != nil && callee.Signature().Variadic() && !e.Ellipsis.IsValid() {
		params := callee.Signature().Params()
		first += params.Len() - 1
		list = append(list[:first:first], t.packVariadic(e, params.At(params.Len()-1).Type(), list[first:]))
	}
	return list
}

// receiver evaluates the receiver of the method that e selects. It takes the receiver's address, or
// dereferences it, to match the method's signature.
func (t *translator) receiver(e *ast.SelectorExpr) value {
	method, fields := t.method(e)
	p, wanted := t.selectFields(e, fields), method.Signature().Recv().Type()
	if len(fields) > 0 {
		t.Sources.AssumeNotShadowed(e.Sel.Name)
	}
	switch wantsPointer, isPointer := isPointer(wanted), isPointer(p.typ); {
	case wantsPointer && !isPointer:
		return value{typ: wanted, pointer: t.addressOf(p)}
	case !wantsPointer && isPointer:
		return t.read(t.dereference(e, t.read(p)))
	}
	return t.read(p)
}

func isPointer(typ types.Type) bool {
	_, ok := typ.Underlying().(*types.Pointer)
	return ok
}
