model: {kind: command, run: [simulate, "{seed}", "{lag}"], protocol: once, inputs: {lag: 1}, output: {file: out.csv, format: csv}}
