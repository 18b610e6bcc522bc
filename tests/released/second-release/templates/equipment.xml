{% if equipment %}
<section title="Equipment">
  <heading>Equipment schedule</heading>
  <table size="7.5">
    <tr><th align="left">Tag</th><th>Equipment</th><th>Qty</th><th align="left">Location</th><th align="left">Duty</th><th align="left">Basis of design</th></tr>
    {% for r in equipment %}<tr><td><b>{{ r.tag }}</b></td><td>{{ r.equipment }}</td><td>{{ r.quantity }}</td><td>{{ r.location }}</td><td>{{ r.duty }}</td><td>{{ r.product }}</td></tr>{% endfor %}
  </table>
  <p size="7.5">{{ equipment_remark }}</p>
  {% for working in equipment_workings %}
    <table size="7" whole="yes">
      <tr><th align="left">{{ working.title }}</th><th align="left">Working</th><th align="right">Result</th></tr>
      {% for r in working.rows %}<tr tone="{{ r.tone }}"><td>{{ r.item }}</td><td>{{ r.working }}</td><td>{{ r.result }}</td></tr>{% endfor %}
    </table>
  {% endfor %}
  {% if arresters %}
    <heading>Water hammer arresters</heading>
    <table size="6.6">
      <tr><th align="left">Branch</th><th>System</th><th align="left">Fixtures</th><th>Load<br/>WSFU</th><th align="left">Size</th><th>Branches</th></tr>
      {% for r in arresters %}<tr><td>{{ r.segment }}</td><td>{{ r.system }}</td><td>{{ r.fixtures }}</td><td>{{ r.load }}</td><td><b>{{ r.size }}</b></td><td>{{ r.count }}</td></tr>{% endfor %}
    </table>
    <p size="7.5">{{ arrester_remark }}</p>
  {% endif %}
</section>
{% endif %}
