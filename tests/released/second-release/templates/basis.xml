<section title="Design basis">
  {% set is_metric = project.units == "Metric" %}
  <p>The pressure at the {% if project.source == "Service" %}source{% else %}existing tee{% endif %} is <b>{{ project.supply_pressure }}</b> at its lowest, used for sizing, and <b>{{ project.maximum_supply_pressure }}</b> at its highest, used for the static checks.
    {% if project.pressure_source %}Given by: {{ project.pressure_source }}.{% else %}The source of these figures is not stated.{% endif %}</p>
  {% set half = (settings | length + 1) // 2 %}
  <columns>
    {% for part in [settings[:half], settings[half:]] %}
    <column><table size="6.8">
      <tr><th>Setting</th><th align="left">Value</th><th>From</th></tr>
      {% for r in part %}<tr tone="{{ r.tone }}"><td>{{ r.name }}</td><td>{{ r.value }}</td><td>{{ r.origin }}</td></tr>{% endfor %}
    </table></column>
    {% endfor %}
  </columns>
  <table>
    <tr><th>Local rules, used in place of the built-in tables</th></tr>
    {% for r in local_rules %}<tr><td>{{ r.rule }}</td></tr>{% endfor %}
  </table>
  <table size="7">
    <tr><th>Material</th><th>Standard</th><th>Friction</th><th>Constant</th><th>Size: inside diameter ({{ unit.small }})</th></tr>
    {% for r in materials %}<tr><td>{{ r.name }}</td><td>{{ r.standard }}</td><td>{{ r.formula }}</td><td>{{ r.constant }}</td><td>{{ r.bores }}</td></tr>{% endfor %}
  </table>
  <table size="7">
    <tr><th align="left">Tag</th><th>Device</th><th align="left">Segment</th><th>Count</th><th>Standby</th><th>Size<br/>{{ unit.size }}</th><th>Volume<br/>{{ unit.volume }}</th><th>Make and model</th><th>Setting</th><th>Flow<br/>{{ unit.flow }}</th><th>Per unit<br/>{{ unit.flow }}</th><th>Loss<br/>{{ unit.pressure }}</th><th>Loss from</th></tr>
    {% for r in devices %}<tr><td>{{ r.tag }}</td><td>{{ r.kind }}</td><td>{{ r.segment }}</td><td>{{ r.count }}</td><td>{{ r.standby }}</td><td>{{ r.size }}</td><td>{{ r.volume }}</td><td>{{ r.product }}</td><td>{{ r.setting }}</td><td>{{ r.flow }}</td><td>{{ r.unit_flow }}</td><td>{{ r.loss }}</td><td>{{ r.basis }}</td></tr>{% endfor %}
  </table>
  <heading>Formulas</heading>
  <table>
    <tr><td>Sizing</td><td>
      {% if project.method == "Segmented loss" %}{% if not is_resized %}The sizes are {{ result.sizes }}, and are checked against{% else %}Sizes are chosen to keep{% endif %} every velocity limit and every outlet's required pressure, with the losses added segment by segment{% if code.segmented_loss %} as in {{ code.segmented_loss }}{% endif %}.
        {% if is_resized %}Among such sizes, the search favors {% if project.minimize == "Cost" %}a lower cost of pipe{% else %}less pipe (the sum of length × nominal size){% endif %}.{% endif %}
      {% elif project.method == "Uniform friction" %}In each pressure zone, the smallest size within the budget's friction rate and the velocity limit.
      {% elif project.method == "Velocity" %}The smallest size within the velocity limit.
      {% else %}From the code's table, by the steps in this calculation. Pressures and velocities are then computed as a check.{% endif %}
      No sized pipe is larger than a sized pipe of the same material that feeds it.{% if cases %} Within a ring, each takes its own worst case.{% endif %}{% if has_cold_feeds %} The pipe past a mixing valve may be larger than either feed.{% endif %}</td></tr>
    <tr><td>Velocity</td><td>{% if is_metric %}v = 1273.2 Q / d², with v in m/s, Q in L/s and the inside diameter d in mm{% else %}v = 0.4085 Q / d², with v in ft/s, Q in gpm and the inside diameter d in inches{% endif %}</td></tr>
    {% if uses.hazen_williams %}<tr><td>Hazen-Williams</td><td>{% if is_metric %}Rate = 1.1783 × 10^11 × Q^1.85 / (C^1.85 × d^4.87) kPa/m{% else %}Rate = 100 × 4.52 Q^1.85 / (C^1.85 × d^4.87) psi per 100 ft{% endif %}</td></tr>{% endif %}
    {% if uses.darcy_weisbach %}
      <tr><td>Darcy-Weisbach</td><td>{% if is_metric %}Rate = f ρ v² / (2 d) kPa/m, with d in mm and Re = ρ v d / μ.
        1/√f = −2 log(ε / 3.7d + 2.51 / (Re √f)), or f = 64 / Re under Re 2000.
        {% for r in water %}At {{ r.temperature }} °C, ρ = {{ r.metric_density }} kg/m³ and μ = {{ r.metric_viscosity }} mPa·s. {% endfor %}
        {% else %}Rate = f × (100 / D) × ρv² / (2 × 32.174 × 144) psi per 100 ft, with the inside diameter D in feet and Re = ρvD / μ.
        1/√f = −2 log(ε / 3.7D + 2.51 / (Re √f)), or f = 64 / Re under Re 2000.
        {% for r in water %}At {{ r.temperature }} {{ unit.temperature }}, ρ = {{ r.density }} lb/ft³ and μ = {{ r.viscosity }} lb/ft·s. {% endfor %}{% endif %}</td></tr>
    {% endif %}
    <tr><td>Pressure</td><td>At a segment's end = at its start − devices − rise × {{ project.static_head }} − rate × length with fittings. A loss given at a flow scales as the flow squared; a backflow preventer's only upward. A Cv loses {% if is_metric %}1732.2 (ρ / 999.2)(Q / Cv)² kPa, with Cv in US units{% else %}(ρ / 62.38)(Q / Cv)² psi{% endif %}.</td></tr>
    {% if has_parallel_devices %}<tr><td>Parallel units</td><td>Flow per unit = flow / (count − standby). The size, volume and loss are those of one unit, and its loss is taken at that flow.</td></tr>{% endif %}
    {% if has_loss_curves %}<tr><td>Loss curve</td><td>Linear between points. Outside them, the nearest point's loss × (Q / its flow)², except that under the first point a backflow preventer keeps that point's loss.</td></tr>{% endif %}
    {% if project.flow_test_flow %}<tr><td>Flow test</td><td>Supply at the demand = {{ project.supply_pressure }} − ({{ project.flow_test_static or project.supply_pressure }} static − {{ project.flow_test_residual }} residual) × (demand / {{ project.flow_test_flow }})^1.85</td></tr>{% endif %}
    {% if is_metric %}<tr><td>Units</td><td>For sources that are published in US units: 1 psi = 6.894757 kPa; 1 ft = 0.3048 m; 1 in = 25.4 mm; 1 gpm = 0.0630902 L/s</td></tr>{% endif %}
  </table>
  <table size="6.6">
    <tr><th>Source</th><th>Figures taken from it</th><th>Confirmed</th></tr>
    {% for r in sources %}<tr tone="{{ r.tone }}"><td>{{ r.source }}</td><td>{{ r.figures }}</td><td>{{ r.checked }}</td></tr>{% endfor %}
  </table>
</section>
