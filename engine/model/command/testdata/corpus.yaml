model: {kind: command, run: [simulate, "{seed}"], protocol: once}
