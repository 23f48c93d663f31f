package result

import (
	"math"
	"strings"
)

// WrongControl is the code of the warning that a control's values contradict its stated mean.
const WrongControl = "wrong_control"

// warnOfControls passes over a delta whose own side has been warned of.
func (m estimation) warnOfControls(p *Point) {
	name := m.planned.GetName()
	if m.certain {
		return
	}
	if m.Explained() && !m.planned.GetDelta() {
		p.warn(Constant, name, "the controls in %s have explained every value exactly, so there is no variance to judge its precision by; "+
			"if a rare event could set the metric apart from them, run more replications", name)
	}
	if m.planned.GetDelta() && m.target == nil && p.Warns(WrongControl, strings.TrimSuffix(name, ".delta")) {
		return
	}
	for _, c := range m.Contradictions() {
		control, stated := c.Control.GetName(), c.Control.GetMean()
		if c.Baseline {
			control += " at the baseline"
		}
		if c.Constant {
			p.warn(WrongControl, name, "the control %s has always been %.12g, though its mean is stated as %.12g, so it corrects nothing in %s; "+
				"check that mean, or if the control varies only rarely, run more replications", control, c.Mean, stated, name)
			continue
		}
		remedy := "correct the stated mean"
		switch {
		case c.Incomplete:
			remedy = "state its mean over the replications in which the metric and all its controls have values"
		case !c.Certain:
			remedy += ", or if it is right, run more replications"
		}
		// The mean gets the digits that its standard error supports.
		digits := int(min(max(math.Log10(math.Abs(c.Mean)/c.StandardError)+2, 3), 17))
		p.warn(WrongControl, name, "the control %s averages %.*g, which is %.0f standard errors from its stated mean of %v, so %s cannot be trusted; %s",
			control, digits, c.Mean, math.Abs(c.Mean-stated)/c.StandardError, stated, name, remedy)
	}
}
