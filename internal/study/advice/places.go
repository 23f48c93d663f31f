package advice

// A place is one of a study's maps, with examples of its keys. A test puts each
// example into a study, which must be accepted.
type place struct {
	// kinds are those that have the place, or "" for all.
	kinds string
	// path has the keys that lead to it, with * for a name of the user's own.
	path  string
	where string
	// forms has a key's plainest example before its others.
	forms []form
}

const (
	withInputs = "formula events ode python command wasm"
	inModel    = "under model"
	endings    = "duration time until end end_time stop_time t_end t_max tmax max_time sim_time simulation_time run_time runtime run_length length days t_span"
	results    = "outputs output metrics results measure report kpis"
)

// places is in order of preference, for a word that several of them answer.
var places = []place{
	{"formula", "model", inModel, []form{
		{"outputs: {y: 2 * x}", results + " formula formulas expression expressions expr equation equations result compute"},
		{"inputs: {x: {dist: normal, mean: 5, sd: 2}}", "variables vars distributions costs tasks items"},
		{"steps: {count: «100», variables: {z: 0}, set: {z: z + 1}}", "periods years horizon loop"},
	}},
	{withInputs, "model", inModel, []form{
		{"inputs: {x: {dist: normal, mean: 5, sd: 2}}", "input random random_variables uncertain uncertainties assumptions"},
	}},
	{"formula events ode", "model", inModel, []form{{"let: {twice: 2 * x}", "define definitions intermediate auxiliaries aux flows"}}},
	{"queueing states events ode", "model", inModel, []form{{"horizon: «1000»", endings}}},
	{"queueing states events", "model", inModel, []form{{"warmup: «100»", "warm_up warmup_time warmup_period burn_in burnin"}}},
	{"queueing", "model", inModel, []form{
		{"stations: {desk: {servers: 2, service: {dist: exponential, mean: 1}}}", "station queues queue nodes services stages steps tiers"},
		{"sources: [{to: desk, rate: «0.5»}]", "source arrivals arrival clients generators traffic workload"},
		{"kendall: M/M/«3»", "servers c num_servers n_servers tellers agents notation"},
		{"arrival_rate: «0.5»", "lambda"},
		{"service_rate: «2»", "mu"},
		{"service: {dist: exponential, mean: «1»}", "service_time mean_service_time"},
		{"customers: «10000»", "num_customers n_customers max_customers jobs requests patients"},
		{"percentiles: [50, 99]", "quantiles percentile"},
		{"resources: {nurse: 2}", ""},
	}},
	{"queueing", "model stations *", "under a station", []form{
		{"service: {dist: exponential, mean: «1»}", "service_time service_times duration time processing_time latency delay"},
		{"servers: «2»", "workers agents c count num_servers threads replicas instances concurrency"},
		{"capacity: «20»", "queue_size queue_capacity queue_limit max_queue buffer buffer_size limit size"},
		{"next: {desk: 0.1}", "to then route routes routing goto destination"},
		{"breakdowns: {after: {dist: exponential, mean: 100}, repair: 2}", "mtbf mttf mttr failures failure_rate downtime"},
		{"discipline: priority", "policy order queue_discipline scheduling"},
		{"patience: «5»", "abandon abandonment renege reneging max_wait"},
		{"next: {fork: [backend], timeout: 2, retries: 3}", "retry max_retries backoff calls"},
	}},
	{"queueing", "model sources", "in a source", []form{
		{"to: «desk»", "station target destination next queue route"},
		{"interarrival: {dist: exponential, mean: «2»}", "inter_arrival interarrival_time interval gap arrivals arrival distribution dist"},
		{"class: «urgent»", "name type"},
	}},
	{"network", "model", inModel, []form{
		{"topology: {file: «links.csv», capacity: 1 Gbps}", "file path graph network topology_file graphml"},
		{"links: [{between: [a, b], capacity: 100 Mbps}]", "edges connections link capacity bandwidth"},
		{"hosts: [a, b]", "nodes endpoints servers"},
		{"routers: [r]", "switches"},
		{"messages: {size: 10 MB}", "message size message_size traffic"},
		{"messages: [{from: a, to: b, size: 10 MB}]", "flows demands transfers source target destination from to"},
		{"rate: {dist: uniform, min: 0.5 * share, max: share}", "throughput speed"},
	}},
	{"network", "model links", "in a link", []form{
		{"between: [a, b]", "nodes ends endpoints source target src dst a b"},
		{"capacity: 100 Mbps", "bandwidth speed rate"},
	}},
	{"network", "model topology", "under topology", []form{
		{"file: «links.csv»", "path filename"},
		{"capacity: 1 Gbps", "bandwidth default_capacity"},
	}},
	{"states", "model", inModel, []form{
		{"start: «up»", "initial initial_state start_state init"},
		{"states: {up: {duration: {dist: exponential, rate: 0.01}, next: down}, down: {duration: 8, next: up}}", "transitions edges rates matrix"},
		{"events: {fail: {dist: exponential, mean: 100}}", ""},
	}},
	{"states", "model states *", "under a state", []form{
		{"duration: {dist: exponential, mean: «100»}", "time dwell sojourn holding_time delay after mean mtbf mttf mttr"},
		{"duration: {dist: exponential, rate: «0.01»}", "rate"},
		{"next: «down»", "to then goto target transitions transition"},
		{"when: {fail: down}", "on events"},
	}},
	{"events", "model", inModel, []form{
		{"variables: {up: 5}", "state"},
		{"events: {fail: {rate: 0.01 * up, set: {up: up - 1}}}", ""},
		{"measures: {available: up >= 3}", results},
	}},
	{"events", "model events *", "under an event", []form{
		{"set: {up: up - 1}", ""},
		{"draw: {size: {dist: poisson, mean: 3}}", "random sample"},
	}},
	{"ode", "model", inModel, []form{
		{"stocks: {level: {initial: 100, rate: -0.1 * level}}", "variables vars states state equations odes derivatives compartments initial initial_conditions init y0"},
		{"max_step: «0.1»", "dt step step_size timestep time_step"},
		{"tolerance: «1e-6»", "rtol atol tol solver method"},
		{"events: [{when: level <= 20, set: {level: 100}}]", ""},
	}},
	{"ode", "model stocks *", "under a stock", []form{
		{"initial: «100»", "init start value initial_value y0"},
		{"rate: -0.1 * level", "derivative deriv equation flow change ddt inflow outflow"},
	}},
	{"python", "model", inModel, []form{
		{"function: «model.py»:simulate", "script file path module source code entry entrypoint callable func run"},
		{"interpreter: python3", "python executable venv"},
	}},
	{"command", "model", inModel, []form{
		{`run: [./simulate, --seed, "{seed}"]`, "command cmd exec executable program script args arguments shell"},
		{"output: {format: pairs}", "outputs format parse stdout"},
	}},
	{"", "", "at the top of the study, beside model", []form{
		{"name: «budget»", "title description label"},
		{"seed: «1»", "random_seed rng_seed random_state"},
		{"replications: «1000»", "runs n iterations trials samples reps repeats repetitions simulations num_runs n_runs num_samples n_samples " +
			"num_simulations n_simulations num_trials n_trials num_replications n_replications"},
		{"params: {price: 25}", "parameters constants args arguments kwargs config settings"},
		{"sweep: {price: [20, 25, 30]}", "sweeps grid vary parameter_sweep experiment experiments factors"},
		{"points: [{price: 20}, {price: 30}]", "scenarios cases"},
		{"precision: {relative: «1%»}", "target_precision precision_target target accuracy tolerance stop stopping convergence"},
		{"best: {maximize: «y»}", "objective optimize optimise optimization goal maximize maximise"},
		{"best: {minimize: «y»}", "minimize minimise"},
		{"derive: {high: y > 10}", results + " derived"},
		{`estimates: {p95: "quantile(y, 0.95)"}`, "percentiles quantiles statistics stats"},
		{"compare: {baseline: {price: 25}}", "baseline"},
		{"sensitivity: {metrics: [y]}", "sensitivity_analysis tornado"},
		{"model: {kind: «formula»}", "kind type model_type simulation models system"},
	}},
	{"", "precision", "under precision", []form{
		{"relative: «1%»", "relative_error rel_error rel rtol error target tolerance relative_half_width relative_precision"},
		{"absolute: «0.1»", "absolute_error abs_error abs atol half_width halfwidth width margin"},
		{"confidence: 95%", "confidence_level level ci alpha"},
		{"metrics: [«y»]", "metric output outputs on of for"},
		{"max: «100000»", "max_replications max_runs max_samples max_iterations"},
		{"min: «100»", "min_replications min_runs min_samples"},
	}},
	{"", "best", "under best", []form{
		{"maximize: «y»", "max maximise metric objective by goal direction sense"},
		{"minimize: «y»", "min minimise"},
		{"subject_to: [y <= 20]", "constraint constraints where such_that"},
	}},
	{"", "sweep *", "in a swept parameter's range", []form{
		{"from: «20»", "start min low begin"},
		{"to: «30»", "stop end max high"},
		{"step: «5»", "by increment"},
		{"count: «5»", "num steps n points"},
	}},
}
