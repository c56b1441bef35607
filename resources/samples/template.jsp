{
"format": "job-shop-planner",
"version": 1,
"instance": {"name": "My shop", "unit": "min", "start": "2027-01-04T06:00:00", "now": 0, "machines": [{"name": "Saw", "work_centre": "", "calendar": {"name": "Days", "shifts": [[0, 360, 840], [1, 360, 840], [2, 360, 840], [3, 360, 840], [4, 360, 840]]}, "downtime": [[240, 300]]}, {"name": "Lathe 1", "work_centre": "Turning", "calendar": {"name": "Days", "shifts": [[0, 360, 840], [1, 360, 840], [2, 360, 840], [3, 360, 840], [4, 360, 840]]}, "downtime": []}, {"name": "Lathe 2", "work_centre": "Turning", "calendar": {"name": "Nights", "shifts": [[0, 1320, 360], [1, 1320, 360], [2, 1320, 360], [3, 1320, 360]]}, "downtime": []}], "jobs": [{"name": "Order 1", "release": 0, "due": 1800, "weight": 1, "operations": [{"options": [[0, 20]]}, {"options": [[1, 60], [2, 60]], "family": "Steel"}]}, {"name": "Order 2", "release": 120, "due": 480, "weight": 2, "operations": [{"options": [[1, 45], [2, 55]], "family": "Brass"}, {"options": [[0, 15]]}]}], "setups": [[null, "Steel", "Brass", 20], [null, "Brass", "Steel", 30]]},
"parameters": {"method": "grasp-pr", "objective": "makespan", "time_limit": null, "iterations": null, "target": null, "alpha": 0.5, "seed": null, "threads": null},
"schedules": [],
"current": null,
"earlier_instances": [],
"draft": null
}
