package words

// NeverFired begins a kernel's ignored key that is not the name of an output, but a
// warning of an event that never fired. The message follows it. Only a run can show
// this, and ignored keys are pooled alike however the replications are cut.
const NeverFired = "never_fired: "
