package modelfile

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/internal/text/plural"
	"github.com/lockstep/lockstep/internal/text/textfile"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
	"github.com/lockstep/lockstep/sim"
)

// Load reads a model file, and the CSV files that it names.
//
// Each setting is the text of one --set flag. "station.desk.servers=5" gives a key a value, and
// "station.desk.servers=4,5,6" sweeps it. Either replaces the file's own sweep of that key.
//
// Every network of the study is valid. The networks share the slices and maps that are equal, so copy
// one before you change it. An error reads "file:line: message", or names the setting that caused it.
func Load(path string, settings ...string) (*Study, error) {
	data, err := textfile.Read(path, maxFileMiB)
	if err != nil {
		return nil, textfile.In(path, err)
	}
	return parse(path, data, settings)
}

// parse is [Load] for the contents of the file at path.
func parse(path string, data []byte, settings []string) (*Study, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, textfile.In(path, err)
	}
	const treeBytes = 64 // the memory that the tree takes for each byte of a dense file
	if err := mem.CheckAll(treeBytes * uint64(len(text))); err != nil {
		return nil, textfile.In(path, fmt.Errorf("the file does not fit: %w", err))
	}
	document, err := tree.Parse(text)
	if err != nil {
		return nil, textfile.In(path, err)
	}
	l := loader{reader: reader{files: newCSVFiles(filepath.Dir(path))}, path: path, root: document.Root}
	l.Title = filepath.Base(path)
	for _, warning := range document.Warnings[:min(len(document.Warnings), maxWarnings)] {
		l.Warnings = append(l.Warnings, textfile.In(path, &warning).Error())
	}
	if d := catch(func() { l.load(settings) }); d != nil {
		// A warning about the same line may explain the error.
		if i := slices.IndexFunc(document.Warnings, func(w textfile.Error) bool { return w.Line == d.at.Line }); i >= 0 && d.at.Setting == "" {
			d.message += ". On this line, " + document.Warnings[i].Message
		}
		return nil, errors.New(d.format(path))
	}
	l.Files = slices.Sorted(maps.Keys(l.files.texts))
	l.Options.Warnings = slices.Clone(l.Warnings)
	study := l.Study // a copy, so that the rest of the loader can be freed
	return &study, nil
}

// A loader fills a Study from one file. Its field Warnings is the Study's finished text, and warnings is
// the reader's list for the current network.
type loader struct {
	reader
	Study
	path    string
	root    *tree.Node
	changes []change
}

// load reads every scenario into l.Study. It panics with a *diagnostic at the first error.
func (l *loader) load(settings []string) {
	// A later format may have other keys, so the format is checked before the keys are.
	if f := (record{field{Node: l.root}}).get("format"); f.given() {
		f.number(1, 1, "1, or a newer release of Lockstep that reads this format")
	}
	top := field{Node: l.root}.record(topKeys...)
	l.stationNames = readNames(top, "station", stationKeys, qnet.MaxStations)
	l.classNames = readNames(top, "class", classKeys, qnet.MaxClasses)
	l.changes = l.withSettings(l.readSweep(top.get("sweep")), settings)

	var count int
	l.Factors, count = factorsOf(l.changes)
	cache, warnings := editCache{}, warningSet{byText: map[string]*warningGroup{}}
	for i := range count {
		root, name := cache.combination(l.root, l.changes, l.Factors, i)
		if i == 0 {
			l.readChanged(root, "", l.readShared)
		}
		var n qnet.Network
		l.readChanged(root, name, func(root *tree.Node) { n = l.network(root) })
		switch size := sizeOf(n); {
		case size > maxSweepSize:
			panic(&diagnostic{message: fmt.Sprintf("the network has %d parts; use at most %d", size, maxSweepSize)})
		case size > maxSweepSize/count:
			panic(&diagnostic{message: fmt.Sprintf("the sweep has %s of a network with %d parts; use at most %s, or a smaller network",
				plural.Count(count, "scenario"), size, plural.Count(maxSweepSize/size, "scenario"))})
		}
		if err := mem.CheckHeap(); err != nil {
			panic(&diagnostic{message: fmt.Sprintf("only %d of the %d scenarios fit: %v; run fewer at a time", i, count, err)})
		}
		l.Scenarios = append(l.Scenarios, sim.Scenario[qnet.Network]{Name: name, Model: n})
		warnings.check(l.Scenarios[i], root, &l.reader)
		if i == count-1 {
			l.checkMetrics(root)
		}
	}
	l.Warnings = append(l.Warnings, warnings.lines(l.path, count)...)
}

// checkMetrics rejects a name in precision_metrics that some scenario lacks.
func (l *loader) checkMetrics(root *tree.Node) {
	if err := l.CheckMetrics(l.Options.Precision.Metrics); err != nil {
		run := field{Node: root}.record(topKeys...).get("run").record(runKeys...)
		run.failf(run.get("precision_metrics").Node, "precision_metrics: %v", err)
	}
}

// readShared reads the title and the options, which all scenarios share.
func (l *loader) readShared(root *tree.Node) {
	top := field{Node: root}.record(topKeys...)
	if f := top.get("title"); f.given() {
		l.Title = f.text("a title in quotes")
	}
	l.Options = readOptions(top)
	l.horizon = l.Options.Horizon
}

// readChanged calls read on root, the file's tree with a scenario's changes applied, and passes on any
// diagnostic. If the unchanged file does not have the same error, the message gains the scenario and the
// settings, as its likely causes. To find that out, it calls read again on the unchanged tree.
func (l *loader) readChanged(root *tree.Node, scenario string, read func(*tree.Node)) {
	d := catch(func() { read(root) })
	if d == nil {
		return
	}
	if unchanged := catch(func() { read(l.root) }); unchanged != nil && *unchanged == *d {
		panic(d)
	}
	var causes []string
	if scenario != "" {
		causes = append(causes, "in scenario "+scenario)
	}
	for _, c := range l.changes {
		if setting := c.values.Setting; setting != "" && d.at.Setting == "" {
			causes = append(causes, "with "+settingName(setting))
		}
	}
	if len(causes) > 0 {
		d.message += " (" + strings.Join(causes, ", ") + ")"
	}
	panic(d)
}

// sizeOf counts the parts of a network that each scenario must check, and may copy.
func sizeOf(n qnet.Network) int {
	size := len(n.Stations) + len(n.Day)
	for _, s := range n.Stations {
		size += len(s.Staffing)
	}
	for _, c := range n.Classes {
		size += len(c.Pace) + len(c.Service) + len(c.Patience)
		size += len(c.Initial) + len(c.Sequences.Service) + len(c.Sequences.Patience)
		eachBranch(&c, func(b qnet.Branch) { size += len(b.To) })
		for _, probabilities := range c.Baulk {
			size += len(probabilities)
		}
		size += (len(c.Sequences.Arrivals) + len(c.Sequences.Batch)) / valuesPerPart
		for _, sequences := range []map[string][]float64{c.Sequences.Service, c.Sequences.Patience} {
			for _, values := range sequences {
				size += len(values) / valuesPerPart
			}
		}
	}
	return size
}
